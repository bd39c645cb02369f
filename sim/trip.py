"""A drive with no window and no clock."""

from collections.abc import Callable, Iterator
from typing import Protocol

from sim.drive import Drive
from sim.sample import STEPS_PER_S, Controls, Sample

STUCK_AFTER_S = 60.0  # of standing, beyond three of the route's longest cycles


Driver = Callable[[Sample], Controls]


class HasControls(Protocol):
    def controls(self, sample: Sample) -> Controls: ...


def run_trip(drive: Drive, driver: Driver | HasControls | None) -> Iterator[Sample]:
    """Every sample from the first on. A car that cannot go on ends as "stuck"."""
    longest_s = max((signal.cycle_s for signal in drive.route.signals), default=0.0)
    patience = round((3 * longest_s + STUCK_AFTER_S) * STEPS_PER_S)
    hands_off, sample = Controls(), drive.sample
    controls: Driver | None = getattr(driver, "controls", driver)  # type: ignore[arg-type]
    yield sample
    while not drive.ended:
        before_m = sample.distance_m
        for _ in range(patience):
            sample = drive.step(controls(sample) if controls else hands_off)
            yield sample
            if drive.ended:
                return
        if sample.distance_m - before_m < 0.5:
            drive.ended = "stuck"
