"""What travels with the samples, in formats that have room for it."""

import json

from sessions.read import Session


def about_json(session: Session) -> str:
    """session.json, with the summary that an incomplete session lacks. It is all ASCII."""
    return json.dumps(session.meta | {"summary": session.summary})
