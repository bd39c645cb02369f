"""What of a session is exported."""

import json
from typing import Any

from numpy.typing import NDArray

from sessions.read import Session

FROM_SPEED = (
    *("time_s", "distance_m", "speed_mps", "accel_mps2"),
    *("traction_n", "regen_n", "friction_n", "regen_limit_n", "battery_w"),
)


def known_columns(session: Session) -> dict[str, NDArray[Any]]:
    """Of a real car's log, only what it gave and what the vehicle's model makes of that."""
    known = session.samples if session.measured is None else (*FROM_SPEED, *session.measured)
    return session.columns(*(name for name in session.samples if name in known))


def about_json(session: Session) -> str:
    """session.json, with the summary that an incomplete session lacks. It is all ASCII."""
    return json.dumps(session.meta | {"summary": session.summary})
