"""Which trips are driven: the experiment's parts, and how many layouts each gets.

The shares spend five minutes on two cores where they decide most: on the paper's claims.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from sessions.report.trips.statistics import FEWEST_PAIRS
from sim.road.route import Route
from sim.routes.generate import LENGTH_M, generate_route
from sim.settings import PLANNER_LABELS, Settings

FEWEST_DRIVERS = 10  # as many as the paper had people
PREVIEWS_M = (100, 150, 200)
SIGHT_M = 200  # of the drivers in the paper's comparison
FAR_PREVIEWS_M = (200, 500, 1000)
RATES_MPS2 = (1.5, Settings.cruise_accel_mps2, 3.0)
SHORT_SHARE = 0.25  # of a full layout's length


class Arm(NamedTuple):
    """One way to drive a layout."""

    settings: Settings
    road: str = "layout"  # or "short", or "actuated", which is the short one with other signals

    def changed(self, **settings: float | str) -> "Arm":
        return self._replace(settings=replace(self.settings, **settings))  # type: ignore[arg-type]


def auto(planner: str, preview_m: int) -> Arm:
    return Arm(Settings("auto", planner, float(preview_m)))


def drivers(sight_m: int = SIGHT_M) -> Arm:
    return Arm(Settings("manual", sight_m=float(sight_m)))


def at_rate(arms: Sequence[Arm], rate_mps2: float) -> list[Arm]:
    return [arm.changed(cruise_accel_mps2=rate_mps2) for arm in arms]


class Street(NamedTuple):
    name: str
    traffic: str = "none"
    road: str = "short"

    def of(self, arm: Arm) -> Arm:
        return arm.changed(traffic=self.traffic)._replace(road=self.road)


STREETS = (
    Street("Empty road"),
    Street("Light traffic", "light"),
    Street("Heavy traffic", "heavy"),
    Street("Actuated signals", road="actuated"),
)
EDPS = [auto("edps", preview_m) for preview_m in PREVIEWS_M]
SIGHTED = [drivers(sight_m) for sight_m in PREVIEWS_M]
CONSTANT = [auto("constant", preview_m) for preview_m in PREVIEWS_M]
PLANNERS = [auto(planner, SIGHT_M) for planner in PLANNER_LABELS]


class Part(NamedTuple):
    arms: Sequence[Arm]
    share: float  # of the layouts


MAIN = Part([*SIGHTED, *EDPS], 1.0)
SHAPE = Part([*SIGHTED, *EDPS, *CONSTANT], 0.25)
RATE = Part([arm for rate in RATES_MPS2 for arm in at_rate([drivers(), *EDPS], rate)], 0.25)
KNOWLEDGE = Part([auto(p, m) for p in ("edps", "corridor") for m in FAR_PREVIEWS_M], 0.15)
STREET = Part([street.of(arm) for street in STREETS for arm in (drivers(), *PLANNERS)], 0.3)
PARTS = (KNOWLEDGE, MAIN, SHAPE, RATE, STREET)  # long trips first, so that no core is left with one


class Job(NamedTuple):
    arm: Arm
    layout: int  # from 1; the seed of its route and of its traffic
    driver_seed: int | None  # None for the automation alone

    @property
    def road(self) -> str:
        return f"{self.arm.road}-{self.layout}"

    @property
    def name(self) -> str:
        """Such as edps-150, or modelled-3-sight-100. It is unique on its road."""
        settings, alone = self.arm.settings, self.driver_seed is None
        who = (
            f"{settings.planner}-{settings.preview_m:g}"
            if alone
            else f"modelled-{self.driver_seed}"
        )
        unusual = {
            "sight_m": f"-sight-{settings.sight_m:g}",
            "cruise_accel_mps2": f"-accel-{settings.cruise_accel_mps2:g}",
            "traffic": f"-{settings.traffic}",
        }
        return who + "".join(
            unusual[k] for k in unusual if getattr(settings, k) != getattr(Settings, k)
        )


@dataclass(frozen=True)
class Design:
    layouts: int
    length_m: float = LENGTH_M
    fewest_drivers: int = FEWEST_DRIVERS

    @property
    def drivers_a_layout(self) -> int:
        """Each layout has drivers of its own, so an interval over layouts spans drivers too."""
        return math.ceil(self.fewest_drivers / self.layouts)

    def layouts_of(self, part: Part) -> range:
        count = max(round(part.share * self.layouts), min(self.layouts, FEWEST_PAIRS))
        return range(1, count + 1)

    def jobs_of(self, part: Part, arm: Arm, layout: int) -> list[Job]:
        if arm.settings.mode == "auto":
            return [Job(arm, layout, None)]
        first = (layout - 1) * self.drivers_a_layout
        count = self.drivers_a_layout if part is MAIN else 1
        return [Job(arm, layout, seed) for seed in range(first, first + count)]

    def jobs(self) -> list[Job]:
        """A trip that several parts need is driven once."""
        every = (
            job
            for part in PARTS
            for layout in self.layouts_of(part)
            for arm in part.arms
            for job in self.jobs_of(part, arm, layout)
        )
        return list(dict.fromkeys(every))

    def route(self, job: Job) -> Route:
        length_m = self.length_m * (1 if job.arm.road == "layout" else SHORT_SHARE)
        actuated = job.arm.road == "actuated"
        return generate_route(job.layout, length_m=length_m, actuated=actuated, name=job.road)
