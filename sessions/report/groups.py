"""Trips sorted into groups: one condition, driven by one kind of driver."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

from sessions.report.canvas import COLOURS, GREY
from sessions.report.trip import DRIVERS, Trip
from sim.settings import MODES, PLANNER_LABELS

_KINDS = {"human": "people", "modelled": "modelled", "none": ""}
_UNITS = {"human": "participant", "modelled": "modelled driver", "none": "route"}


@dataclass(frozen=True, eq=False)
class Group:
    condition: str
    driver: str
    set_aside: str  # "practice" or "incomplete": such trips are shown, and never compared
    trips: tuple[Trip, ...]
    colour: str

    @property
    def counted(self) -> bool:
        return not self.set_aside

    @property
    def unit(self) -> str:
        """What n counts in this group."""
        return _UNITS[self.driver]

    @property
    def label(self) -> str:
        return f"{self.condition} {self._marks}".rstrip()

    @property
    def short_label(self) -> str:
        """For a figure. The condition may be cut short, but never the word "modelled"."""
        condition = self.condition if len(self.condition) <= 52 else f"{self.condition[:51]}…"
        return textwrap.fill(f"{condition} {self._marks}", 32)

    @property
    def _marks(self) -> str:
        marks = ", ".join(filter(None, (_KINDS[self.driver], self.set_aside)))
        return f"({marks})" if marks else ""


def group_trips(trips: Sequence[Trip]) -> list[Group]:
    """The baseline comes first: people before models before automation, and manual first."""
    details = _details_that_differ(trips)
    members = defaultdict(list)
    for trip in sorted(trips, key=_order):
        extra = [words for name, words in trip.details.items() if name in details]
        condition = trip.study_condition or ", ".join([describe(trip), *extra])
        members[condition, trip.driver, trip.set_aside].append(trip)
    colours = cycle(COLOURS)
    return [
        Group(condition, driver, aside, tuple(own), GREY if aside else next(colours))
        for (condition, driver, aside), own in members.items()
    ]


def describe(trip: Trip) -> str:
    settings = trip.settings
    advice = " with advice" * settings.advice
    if settings.mode == "manual":
        return f"Manual{advice}" + f" {settings.preview_m:,g} m" * settings.advice
    planner = "EDPS" if settings.planner == "edps" else settings.planner
    return f"{settings.mode.capitalize()} {planner} {settings.preview_m:,.10g} m{advice}"


def _details_that_differ(trips: Sequence[Trip]) -> set[str]:
    seen = defaultdict(set)
    for trip in trips:
        for name, words in trip.details.items():
            seen[name].add(words)
    return {name for name, values in seen.items() if len(values) > 1}


def _order(trip: Trip) -> tuple[object, ...]:
    settings = trip.settings
    planned = settings.mode != "manual" or settings.advice
    return (
        trip.set_aside,
        DRIVERS.index(trip.driver),
        list(MODES).index(settings.mode),
        settings.advice,
        (list(PLANNER_LABELS).index(settings.planner), settings.preview_m) if planned else (),
        trip.study_condition or "",
        (len(trip.who), trip.who),  # so that 2 comes before 10
    )
