"""What a table's columns may be called, and the units that they may come in."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from edps.units import KPH

MILE_M = 1609.344


def plain(text: str) -> str:
    """A heading or unit without its case, spaces and punctuation."""
    return re.sub(r"[^\w%°‰]|_", "", unicodedata.normalize("NFKC", text).casefold())


@dataclass(frozen=True)
class Units:
    """Factors to the unit used inside, by spelling. `usual` is how messages list them."""

    usual: str
    factors: Mapping[str, float]

    @classmethod
    def of(cls, spellings: Mapping[str, float]) -> "Units":
        """Each key holds one unit's spellings, the usual one first."""
        factors = {plain(s): factor for key, factor in spellings.items() for s in key.split()}
        return cls(", ".join(key.split()[0] for key in spellings), factors)


METRES = Units.of(
    {
        "m metre metres meter meters masl 미터": 1.0,
        "km kilometre kilometres kilometer kilometers": 1000.0,
        "ft foot feet": 0.3048,
        "yd yard yards": 0.9144,
        "mi mile miles": MILE_M,
    }
)
SECONDS = Units.of(
    {
        "s sec secs second seconds h:mm:ss hh:mm:ss 초": 1.0,
        "ms msec millisecond milliseconds": 0.001,
        "min mins minute minutes 분": 60.0,
    }
)
METRES_PER_SECOND = Units.of(
    {
        "km/h kph kmph km/hr km_per_h": KPH,
        "m/s mps m/sec m_per_s": 1.0,
        "mph mi/h": MILE_M / 3600,
        "ft/s fps": 0.3048,
    }
)
_DEGREE = "deg ° degree degrees dd"
NORTH = Units.of({f"{_DEGREE} N °N": 1.0, "S °S": -1.0, "rad": 180 / math.pi})
EAST = Units.of({f"{_DEGREE} E °E": 1.0, "W °W": -1.0, "rad": 180 / math.pi})


@dataclass(frozen=True, eq=False)
class Column:
    """A column to look for.

    `heading` is its name in a clean file, and `names` are what may stand before a unit. Where no
    unit is given, `assumed_unit` is taken with a note; without one the column is refused.
    """

    heading: str
    names: tuple[str, ...] = ()
    units: Units | None = None
    assumed_unit: str | None = None
    unit_headings: tuple[str, ...] = field(default=(), kw_only=True)  # units that name it alone
    largest: float = field(default=math.inf, kw_only=True)  # tells 37.566 from 37,566

    @cached_property
    def spellings(self) -> dict[str, str]:
        """Every plain heading that means this column, with the unit it states or ''."""
        names = [plain(name) for name in self.names or (self.heading,)]
        found = {plain(unit): plain(unit) for unit in self.unit_headings}
        for unit in self.units.factors if self.units else ():
            found |= {name + word + unit: unit for name in names for word in ("", "in")}
        return found | dict.fromkeys(names, "")
