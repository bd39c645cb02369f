"""Moved to `line`. Kept until its last user has followed."""

from typing import Any

from sim.routes.importers.line import bends


def bend_tables(length_m: float, at: Any, by: Any, kph: float, lateral: float) -> dict[str, Any]:
    return bends.bend_tables(length_m, at, by, {0.0: kph}, lateral)
