"""The planner as a TCP server, with a thread for each connection."""

import socket
import socketserver
import threading
from contextlib import suppress
from ipaddress import ip_address
from typing import Any

from edps.errors import InputError
from edps.link.protocol import MAX_LINE_BYTES, refusal, respond, warm_up

IDLE_S = 120.0
MAX_CONNECTIONS = 32


class PlannerServer(socketserver.ThreadingTCPServer):
    daemon_threads = True
    # On Windows this option would let two servers share a port.
    allow_reuse_address = not hasattr(socket, "SO_EXCLUSIVEADDRUSE")

    def __init__(self, host: str, port: int, idle_s: float = IDLE_S) -> None:
        self.idle_s = idle_s
        self.places = threading.BoundedSemaphore(MAX_CONNECTIONS)
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        warm_up()
        try:
            super().__init__((host, port), _Connection)
        except (OSError, OverflowError, TypeError) as error:
            raise InputError(
                f"Cannot listen on {host}:{port} ({error}). "
                "Give an address of this computer and a free --port, or 0 for any."
            ) from None

    @property
    def address(self) -> str:
        host, port = self.socket.getsockname()[:2]
        return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"

    @property
    def is_private(self) -> bool:
        return ip_address(self.socket.getsockname()[0]).is_loopback


class _Connection(socketserver.StreamRequestHandler):
    server: PlannerServer
    disable_nagle_algorithm = True

    def __init__(self, request: Any, address: Any, server: PlannerServer) -> None:
        self.timeout = server.idle_s  # type: ignore[misc]
        super().__init__(request, address, server)

    def handle(self) -> None:
        with suppress(OSError):  # the client went away, or was idle for too long
            if not self.server.places.acquire(blocking=False):
                self.wfile.write(refusal(f"The server has {MAX_CONNECTIONS} connections already."))
                return
            try:
                self._answer_lines()
            finally:
                self.server.places.release()

    def _answer_lines(self) -> None:
        while line := self.rfile.readline(MAX_LINE_BYTES + 1):
            if len(line) > MAX_LINE_BYTES:
                self.wfile.write(refusal(f"The line is longer than {MAX_LINE_BYTES:,} bytes."))
                while line and not line.endswith(b"\n"):
                    line = self.rfile.readline(MAX_LINE_BYTES)
            elif line.strip():
                self.wfile.write(respond(line))
