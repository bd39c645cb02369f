"""Studies to start from. Nothing heavy is imported here, as the command line lists them."""

from pathlib import Path
from typing import NamedTuple

from edps.errors import InputError


class Template(NamedTuple):
    title: str
    about: str


TEMPLATES = {
    "paper": Template(
        "The paper's comparison",
        "People's own braking against EDPS, with equal sight, on three short streets.",
    ),
    "takeover": Template(
        "Level 3 take-overs",
        "The car drives and hands over at road works, on an empty road and in heavy traffic.",
    ),
}


def template_file(name: str) -> Path:
    if name not in TEMPLATES:
        raise InputError(f"Unknown template {name!r}. Choose from: {', '.join(TEMPLATES)}.")
    return Path(__file__).with_name(f"{name}.toml")
