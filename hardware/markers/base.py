"""What every way of sending markers offers."""

from sim.sample import Sample


class Markers:
    """Sends nothing. No method of a subclass waits, or raises when its device fails."""

    _fault: str | None = None

    @property
    def fault(self) -> str | None:
        """Why markers are being lost at present."""
        return self._fault

    def send(self, name: str) -> None:
        """Mark this instant with one of `CODES`."""

    def push(self, sample: Sample) -> None:
        """Offer a step's signals."""

    def close(self) -> None:
        """Send what is still waiting, and let go of the device."""
