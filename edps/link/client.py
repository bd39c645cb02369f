"""Ask a planner in another process, from a thread, so that the caller need never wait."""

import socket
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any, Protocol

from edps.errors import InputError
from edps.link import older, protocol
from edps.link.address import split_address
from edps.link.replies import fault_in
from edps.request import Reply, Request
from edps.vehicle.model import Vehicle

CONNECT_S, REPLY_S = 1.0, 10.0


class LinkError(Exception):
    """No usable reply came."""


class Line(Protocol):
    name: str

    def exchange(self, line: bytes) -> bytes: ...

    def drop(self) -> None:
        """Forget the connection; the next exchange makes another if it can."""

    def close(self) -> None: ...


class Client:
    def __init__(self, line: Line, vehicle: Vehicle) -> None:
        self._line, self._vehicle, self._numbers = line, vehicle, count()
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="planner-link")
        self._hello: dict[str, Any] | None = None  # what the server said of itself

    def greet(self) -> Future[dict[str, Any]]:
        return self._thread.submit(self._greet)

    def submit(self, request: Request) -> Future[Reply]:
        """The future raises LinkError unless the reply is a valid answer to the request."""
        return self._thread.submit(self._plan, request)

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)
        self._line.close()

    def _greet(self) -> dict[str, Any]:
        self._hello = self._hello or self._call({"type": "hello"})
        return self._hello

    def _plan(self, request: Request) -> Reply:
        message = protocol.request_to_json(request, self._vehicle)
        if older.is_release_1_0(self._greet()):
            try:
                message = older.for_release_1_0(message)
            except InputError as error:
                self._drop()  # so that it is asked again, once updated
                raise LinkError(f"{self._line.name} {error}") from None
        message = self._call(message)
        try:
            reply = protocol.reply_from_json(message)
        except InputError as error:
            raise LinkError(f"{self._line.name} sent an invalid {error}") from None
        if fault := fault_in(reply, request):
            raise LinkError(f"{self._line.name} sent an invalid plan: {fault}.")
        return reply

    def _call(self, message: dict[str, Any]) -> dict[str, Any]:
        name, number = self._line.name, next(self._numbers)
        try:
            reply = protocol.decode(self._line.exchange(protocol.encode(message | {"id": number})))
            if reply.get("ok") is False:
                raise LinkError(f"{name} refused the request: {str(reply.get('error'))[:300]}")
            if (reply.get("version"), reply.get("id")) != (protocol.VERSION, number):
                raise InputError("wrong version or id")
        except InputError:
            self._drop()
            raise LinkError(f"{name} sent an invalid reply.") from None
        except (OSError, ValueError) as error:
            self._drop()
            raise LinkError(f"{name} did not answer ({error}).") from None
        return reply

    def _drop(self) -> None:
        self._hello = None
        self._line.drop()


class _TcpLine:
    def __init__(self, address: str) -> None:
        self.name, self._address = f"The planner at {address}", split_address(address)
        self._socket: socket.socket | None = None
        self._closed = False

    def exchange(self, line: bytes) -> bytes:
        if self._socket:
            # The server hangs up on an idle client, which is no fault: connect again.
            with suppress(ConnectionError):
                return self._ask(self._socket, line)
            self.drop()
        if self._closed:
            raise ConnectionError("the drive is over")
        self._socket = link = socket.create_connection(self._address, CONNECT_S)
        link.settimeout(REPLY_S)
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return self._ask(link, line)

    def drop(self) -> None:
        link, self._socket = self._socket, None
        if link:
            with suppress(OSError):
                link.shutdown(socket.SHUT_RDWR)  # wakes a thread that is waiting on it
            link.close()

    def close(self) -> None:
        self._closed = True
        self.drop()

    @staticmethod
    def _ask(link: socket.socket, line: bytes) -> bytes:
        link.sendall(line)
        with link.makefile("rb") as stream:
            if reply := stream.readline(protocol.MAX_LINE_BYTES):
                return reply
        raise ConnectionError("it closed the connection")


class _WorkerLine:
    name = "The planning process"

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def exchange(self, line: bytes) -> bytes:
        if self._closed:
            raise ConnectionError("the drive is over")
        self._process = process = self._process or subprocess.Popen(
            [sys.executable, "-m", "edps.link.worker"],
            cwd=Path(__file__).parents[2],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert process.stdin and process.stdout
        process.stdin.write(line)
        process.stdin.flush()
        if reply := process.stdout.readline():
            return reply
        raise ConnectionError("it has ended")

    def drop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:
                pass  # leaving the block closes its pipes and waits for it

    def close(self) -> None:
        self._closed = True
        self.drop()


def connect(address: str, vehicle: Vehicle) -> Client:
    """A client of `serve` at HOST:PORT. It connects when first used, and again after a fault."""
    return Client(_TcpLine(address), vehicle)


def start_worker(vehicle: Vehicle) -> Client:
    """A client of a process of its own, for plans that would otherwise hold up a frame."""
    return Client(_WorkerLine(), vehicle)
