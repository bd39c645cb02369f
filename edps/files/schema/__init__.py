"""Check a file's tables against a schema, and say what is wrong in a user's terms."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, StringConstraints, ValidationError

from edps.errors import InputError
from edps.files.schema.places import Place, describe, line_in_toml
from edps.files.text import quoted, tidy

MAX_PROBLEMS_SHOWN = 5

Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=200),
    AfterValidator(tidy),
]

_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}
_KINDS = {
    "float": "a number, such as 12.5",
    "finite": "a finite number (not NaN or infinity)",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text in quotation marks",
    "list": "a list in square brackets, or tables headed with [[double brackets]]",
    "tuple": "a list in square brackets",
    "model": "a table of keys and values",
    "dict": "a table of keys and values",
}


class Table(BaseModel):
    """A table in a user's file: no unknown keys, no NaN."""

    # Deferred, only the outermost table's validator is built, and only if it is used.
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, defer_build=True)


class PlacedError(ValueError):
    """Raised by a table's validator to blame one of the values inside it."""

    def __init__(self, place: Place, problem: str) -> None:
        super().__init__(problem)
        self.place = place


SomeTable = TypeVar("SomeTable", bound=Table)


def validate(schema: type[SomeTable], table: Any, source: str) -> SomeTable:
    """`source` names the file, or wherever else the table came from, in messages."""
    problems = list(_newer_format(schema, table))
    if not problems:
        try:
            checked = schema.model_validate(table)
        except ValidationError as error:
            problems = _explain_all(schema, error.errors(include_url=False))
        else:
            problems = list(_booleans_as_numbers(table, checked, ()))
            if not problems:
                return checked
    shown = [_message(source, table, *problem) for problem in problems[:MAX_PROBLEMS_SHOWN]]
    if len(problems) > len(shown):
        shown.append("There are more problems after these.")
    raise InputError("\n".join(shown))


def require_curve(name: str, places: Sequence[float], other: str, values: Sequence[float]) -> None:
    """For a validator: two lists of one length, the first of them rising."""
    if len(places) != len(values):
        counts = f"has {len(values)} values and {name} has {len(places)}"
        raise PlacedError((other,), f"{counts}. Give one for each, with decimal points not commas")
    require_rising(name, places)


def require_rising(name: str, values: Sequence[float]) -> None:
    for index in range(1, len(values)):
        if values[index] <= values[index - 1]:
            order = f"{values[index]:.10g} comes after {values[index - 1]:.10g}"
            raise PlacedError((name, index), f"{order}. Sort the values so that each one rises")


def _message(source: str, table: Any, place: Place, problem: str) -> str:
    line = line_in_toml(getattr(table, "text", ""), place)
    parts = [f"{source}, line {line}" if line else source, describe(place), problem.rstrip(".")]
    return ": ".join(filter(None, parts)) + ("" if problem.endswith("?") else ".")


def _newer_format(schema: type[Table], table: Any) -> Iterator[tuple[Place, str]]:
    """Checked first: a newer file's keys would otherwise be reported as misspelt."""
    if "format" in schema.model_fields and isinstance(table, Mapping):
        known = [n for n in get_args(schema.model_fields["format"].annotation) if type(n) is int]
        found, newest = table.get("format"), max(known, default=1)
        if isinstance(found, int | float) and found > newest:
            cause = f"{found} is newer than this version of EDPS Drive reads ({newest})"
            yield ("format",), f"{cause}. Update EDPS Drive"


def _booleans_as_numbers(given: Any, checked: Any, place: Place) -> Iterator[tuple[Place, str]]:
    """Pydantic reads `true` as 1, and its strict mode would also refuse a list for a tuple."""
    if isinstance(given, bool):
        if type(checked) in (int, float):
            yield place, f"must be a number, not {str(given).lower()}"
    elif isinstance(given, dict):
        inside = checked if isinstance(checked, dict) else getattr(checked, "__dict__", {})
        for key, value in given.items():
            if type(value) is not float:
                yield from _booleans_as_numbers(value, inside.get(key), (*place, key))
    elif isinstance(given, list) and isinstance(checked, list | tuple):
        for index, (value, result) in enumerate(zip(given, checked, strict=False)):
            if type(value) is not float:
                yield from _booleans_as_numbers(value, result, (*place, index))


def _explain_all(schema: type[Table], errors: Sequence[Any]) -> list[tuple[Place, str]]:
    """Unknown keys come first, and a key that was only misspelt is not also called missing."""
    unknown = [error["loc"] for error in errors if error["type"] == "extra_forbidden"]
    problems, meant = [], set()
    for place in unknown[: MAX_PROBLEMS_SHOWN + 1]:
        keys = _keys_at(schema, place[:-1])
        if nearest := _nearest(str(place[-1]), keys):
            meant.add((*place[:-1], nearest))
            cure = f"Did you mean {nearest!r}?"
        elif place[-1] in schema.model_fields:
            meant.add(place[-1:])
            cure = "It belongs at the top of the file, above the first [table]"
        else:
            cure = f"Delete it, or use one of: {', '.join(keys)}"
        problems.append((place, f"unknown key. {cure}"))
    others = (e for e in errors if e["type"] != "extra_forbidden" and e["loc"] not in meant)
    for error, _ in zip(others, range(MAX_PROBLEMS_SHOWN + 1), strict=False):
        inner = getattr(error.get("ctx", {}).get("error"), "place", ())
        problems.append(((*error["loc"], *inner), _explain(error)))
    return problems


def _explain(error: Mapping[str, Any]) -> str:
    kind, context, value = error["type"], error.get("ctx", {}), error["input"]
    if kind == "missing":
        return "missing. Add " + ("the line: format = 1" if error["loc"] == ("format",) else "it")
    if "error" in context and kind in ("value_error", "assertion_error"):
        return str(context["error"])
    if kind in ("too_long", "string_too_long"):
        things = "characters" if isinstance(value, str) else "items"
        return f"has {len(value):,} {things}, over the limit of {context['max_length']:,}"
    if kind in ("too_short", "string_too_short"):
        things = "character" if isinstance(value, str) else "value"
        least = context["min_length"]
        return f"is too short. Give at least {least} {things}{'s' * (least > 1)}"
    shown = quoted(value) if isinstance(value, str) else quoted(value, 30)[1:-1]
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"must be {words} {context[bound]:,.10g}, not {shown}"
    wanted = context.get("expected") or _KINDS.get(kind.split("_")[0])
    if isinstance(value, str) and value == wanted:
        return f"must be {wanted}, without quotation marks"
    return f"must be {wanted}, not {shown}" if wanted else str(error["msg"])


def _keys_at(schema: type[BaseModel], place: Place) -> list[str]:
    for part in place:
        if isinstance(part, str) and part in schema.model_fields:
            schema = next(_tables_in(schema.model_fields[part].annotation), schema)
    return [field.alias or name for name, field in schema.model_fields.items()]


def _tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if inner := get_args(annotation):
        for each in inner:
            yield from _tables_in(each)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def _nearest(key: str, keys: list[str]) -> str | None:
    from difflib import get_close_matches

    key = key[:100].lower()
    same_start = [known for known in keys if known.split("_")[0] == key.split("_")[0]]
    close = get_close_matches(key, same_start, cutoff=0) or get_close_matches(key, keys)
    return close[0] if close else None
