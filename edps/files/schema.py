"""Check a file's tables against a schema."""

from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from edps.errors import InputError


class Table(BaseModel):
    """A table in a user's file: no unknown keys, no NaN."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)


SomeTable = TypeVar("SomeTable", bound=Table)


def validate(schema: type[SomeTable], table: Any, source: str) -> SomeTable:
    """`source` names the file, or wherever else the table came from, in messages."""
    try:
        return schema.model_validate(table)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part) for part in first["loc"])
        raise InputError(f"{source}: {place}: {first['msg']}") from None
