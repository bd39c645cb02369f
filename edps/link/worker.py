"""The same protocol over standard input and output. It ends when its parent does."""

import signal
import sys
from contextlib import suppress

from edps.link.protocol import respond, warm_up


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to deal with
    warm_up()
    with suppress(OSError):
        for line in sys.stdin.buffer:
            sys.stdout.buffer.write(respond(line))
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
