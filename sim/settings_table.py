"""The settings as keys of a file, such as a study's conditions or the window's last choices."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import Field, create_model

from edps.files.schema import Table
from sim.settings import OFFERED, Settings


def settings_table(names: Iterable[str]) -> type[Table]:
    """A table to inherit from, with these settings as optional keys."""
    keys: dict[str, Any] = {name: (_kind(name), getattr(Settings, name)) for name in names}
    return create_model("SettingsTable", __base__=Table, **keys)


def _kind(name: str) -> Any:
    about, kind = OFFERED[name], Settings.__annotations__[name]
    if about.choices:
        return Literal[tuple(about.choices)]
    if not about.span:
        return kind
    lowest, highest = map(int, about.span[:2]) if kind is int else about.span[:2]
    return Annotated[kind, Field(ge=lowest, le=highest)]
