"""The markers of a drive, sent in the step that causes them."""

from collections.abc import Iterable, Iterator

from hardware.markers import CODES, Markers
from sim.drive import Drive
from sim.sample import LogEvent, Sample

BRAKE_THRESHOLD = 0.02  # above the step and noise of an 8-bit pedal


class Marking:
    """Logs each marker and any fault of the device, which never stops the drive."""

    def __init__(self, markers: Markers, drive: Drive) -> None:
        self._markers, self._drive = markers, drive
        self._braking = False
        self._fault: str | None = None

    def step(self, before: Sample, sample: Sample, wall_s: float) -> None:
        self.send(self._changes(before, sample), wall_s)
        self._markers.push(sample)

    def hear(self, events: Iterable[LogEvent], wall_s: float) -> None:
        """An event whose type has a code is a marker."""
        names = ("takeover" if event.get("takeover") else event["type"] for event in events)
        self.send((name for name in names if name in CODES), wall_s)

    def send(self, names: Iterable[str], wall_s: float) -> None:
        for name in names:
            self._markers.send(name)
            lost = {"lost": True} if self._markers.fault else {}
            self._drive.log("marker", name=name, code=CODES[name], wall_s=wall_s, **lost)
        if (fault := self._markers.fault) != self._fault:
            self._fault = fault
            if fault:
                self._drive.log("marker_fault", reason=fault, wall_s=wall_s)
            else:
                self._drive.log("marker_restored", wall_s=wall_s)

    def _changes(self, before: Sample, sample: Sample) -> Iterator[str]:
        was_braking = self._braking
        # The foot must come half way back, so that one that trembles gives one onset.
        self._braking = sample.brake > BRAKE_THRESHOLD / (2 if was_braking else 1)
        if self._braking and not was_braking:
            yield "brake_onset"
        if sample.control != before.control:
            yield "control_driver" if sample.control == "driver" else "control_automation"
        here_m, sight_m = sample.distance_m, self._drive.settings.sight_m
        for signal in self._drive.route.signals_between(here_m, here_m + sight_m)[:1]:
            if (phase := signal.phase(sample.time_s)) != signal.phase(before.time_s):
                yield phase
