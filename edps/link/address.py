"""HOST:PORT."""

from edps.errors import InputError


def split_address(address: str) -> tuple[str, int]:
    host, _, port = address.strip().rpartition(":")
    if not (host and port.isascii() and port.isdigit() and len(port) < 6 and 0 < int(port) < 65536):
        raise InputError(
            f"The planner's address is {address!r}. Give HOST:PORT, as `serve` prints it."
        )
    return host.strip("[]"), int(port)
