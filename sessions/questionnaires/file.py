"""Questionnaire files: the items, and the scores that are made of them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from edps.files import library
from edps.files.schema import Name, PlacedError, Table, validate
from edps.files.text import tidy
from edps.files.toml import read_toml

BUNDLED = Path(__file__).parent
MOST_POINTS = {"likert": 11, "pair": 11, "slider": 1001}
USUAL_POINTS = 5

Answer = float | str
Number = Annotated[float, Field(ge=-1e6, le=1e6)]


def _fit_for_a_column(name: str) -> str:
    if not name.replace("_", "").isalnum():
        raise ValueError("names a column, so use only letters, digits and _")
    return name


def _as_if_typed(text: str) -> str:
    """Text pasted from a publication has spaces at which no line would break."""
    return "\n".join(map(tidy, text.strip().splitlines()))


Words = Annotated[str, Field(max_length=600), AfterValidator(_as_if_typed)]
Id = Annotated[str, Field(max_length=40, coerce_numbers_to_str=True)]
ColumnId = Annotated[Id, AfterValidator(_fit_for_a_column)]


class ItemStyle(Table):
    """What items may share through [defaults]."""

    kind: Literal["likert", "pair", "slider", "choice", "text"] = "likert"
    first: Number | None = None  # what the leftmost point counts as
    last: Number | None = None
    step: Annotated[float, Field(ge=0.001, le=1e6)] = 1
    labels: list[Words] = Field(default=[], max_length=12)
    numbered: bool = True  # show what each point counts as
    reversed: bool = False
    optional: bool = False


class Item(ItemStyle):
    id: ColumnId
    text: Words = ""
    hint: Words = ""
    stop_at: Number | None = None

    @property
    def numeric(self) -> bool:
        return self.kind in MOST_POINTS

    @property
    def ends(self) -> tuple[float, float]:
        slider = self.kind == "slider"
        first = (0 if slider else 1) if self.first is None else self.first
        count = len(self.labels) if len(self.labels) > 2 else USUAL_POINTS
        usual_last = 100 if slider else first + (count - 1) * self.step
        return first, usual_last if self.last is None else self.last

    @property
    def points(self) -> list[Answer]:
        """The answers on offer, from left to right."""
        if not self.numeric:
            return [*self.labels] if self.kind == "choice" else []
        first, last = self.ends
        steps = round(abs(last - first) / self.step)
        return [plain(first + (last - first) * n / steps) for n in range(steps + 1)]

    @property
    def caption(self) -> str:
        return self.text or " / ".join(self.labels)

    def counts_as(self, answer: float) -> float:
        return sum(self.ends) - answer if self.reversed else answer

    @model_validator(mode="after")
    def _can_be_answered(self) -> Self:
        labels = self.labels
        if not self.text and self.kind != "pair":
            raise PlacedError(("text",), "missing. Add the question")
        if self.kind == "pair" and len(labels) != 2:
            raise PlacedError(("labels",), 'give the two words, as in ["Dull", "Lively"]')
        if self.kind == "choice" and not 2 <= len(set(labels) - {""}) == len(labels):
            raise PlacedError(("labels",), "give two or more options that differ")
        if self.numeric:
            self._check_scale()
        elif self.stop_at is not None:
            raise PlacedError(("stop_at",), f"a {self.kind} item has no level. Delete it")
        return self

    def _check_scale(self) -> None:
        (first, last), most = self.ends, MOST_POINTS[self.kind]
        steps = round(abs(last - first) / self.step, 6)
        if steps % 1 or not 1 <= steps < most:
            scale = f"{first:g} to {last:g} in steps of {self.step:g}"
            raise PlacedError(("last",), f"{scale} must make 2 to {most:,} whole points")
        if len(self.labels) not in (0, 2, steps + 1):
            raise PlacedError(("labels",), f"give two, for the ends, or all {steps + 1:g}")
        _check_level(self.stop_at, max(first, last))


class Subscale(Table):
    id: ColumnId
    name: Name | None = None
    items: Annotated[list[Id], Field(min_length=1, max_length=400)]
    weights: list[Annotated[Number, Field(gt=0)]] = Field(default=[])
    method: Literal["mean", "sum"] = "mean"
    factor: Annotated[Number, Field(gt=0)] = 1
    stop_at: Number | None = None

    def of(self, values: list[float]) -> float:
        """From what each of its items counts as."""
        weights = self.weights or [1.0] * len(values)
        total = sum(weight * value for weight, value in zip(weights, values, strict=True))
        return plain(self.factor * total / (sum(weights) if self.method == "mean" else 1))


class Questionnaire(Table):
    format: Literal[1]
    name: Name  # for the operator and the report
    source: Words = ""
    title: Words = ""
    instructions: Words = ""
    defaults: ItemStyle | None = None
    items: Annotated[list[Item], Field(min_length=1, max_length=200)]
    scores: list[Subscale] = Field(default=[], max_length=50)

    @property
    def can_stop(self) -> bool:
        levels = [i.stop_at for i in self.items] + [s.stop_at for s in self.scores]
        return any(level is not None for level in levels)

    def items_of(self, subscale: Subscale) -> list[Item]:
        by_id = {item.id: item for item in self.items}
        return [by_id[name] for name in subscale.items]

    def span(self, subscale: Subscale) -> tuple[float, float]:
        ends = [item.ends for item in self.items_of(subscale)]
        return subscale.of([*map(min, ends)]), subscale.of([*map(max, ends)])

    def wording(self) -> Iterator[str]:
        """All of it that a participant reads."""
        yield from (self.title, self.instructions)
        for item in self.items:
            yield from (item.text, item.hint, *item.labels)

    def scoring(self) -> tuple[object, ...]:
        """What must stay the same for answers to be pooled. Wording is no part of it."""
        items = {i.id: (i.points if i.numeric else i.kind, i.reversed) for i in self.items}
        return items, {s.id: s.model_dump(exclude={"name", "stop_at"}) for s in self.scores}

    @model_validator(mode="before")
    @classmethod
    def _share_defaults(cls, table: Any) -> Any:
        if not isinstance(table, dict) or not isinstance(table.get("items"), list):
            return table
        try:
            shared = ItemStyle.model_validate(table.get("defaults")).model_dump(exclude_unset=True)
        except ValueError:
            return table  # there are none, or their own check will say what is wrong
        return table | {"items": [shared | i if isinstance(i, dict) else i for i in table["items"]]}

    @model_validator(mode="after")
    def _can_be_scored(self) -> Self:
        ids = [("items", n, item.id) for n, item in enumerate(self.items)]
        ids += [("scores", n, subscale.id) for n, subscale in enumerate(self.scores)]
        for count, (key, index, name) in enumerate(ids):
            if any(name == other for *_, other in ids[:count]):
                raise PlacedError((key, index, "id"), "is used twice. Rename one")
        numeric = [item.id for item in self.items if item.numeric]
        for index, subscale in enumerate(self.scores):
            place = "scores", index
            if unknown := [name for name in subscale.items if name not in numeric]:
                cure = f"Use: {', '.join(numeric)}" if numeric else "Add one"
                raise PlacedError((*place, "items"), f"{unknown[0]!r} is no rated item. {cure}")
            if len(subscale.weights) not in (0, len(subscale.items)):
                raise PlacedError((*place, "weights"), f"give {len(subscale.items)}, one an item")
            _check_level(subscale.stop_at, self.span(subscale)[1], *place)
        return self


def _check_level(stop_at: float | None, highest: float, *place: str | int) -> None:
    if stop_at is not None and stop_at > highest:
        raise PlacedError((*place, "stop_at"), f"can never be reached. Give {highest:g} or less")


def plain(number: float) -> float:
    """3 for 3.0 and 0.3 for 0.1 + 0.2, as files and tables should show them."""
    number = round(number, 6)
    return int(number) if number % 1 == 0 else number


def load_questionnaire(name_or_file: str | Path) -> Questionnaire:
    path = library.find(name_or_file, BUNDLED)
    return validate(Questionnaire, read_toml(path), str(path))


def list_questionnaires() -> dict[str, Path]:
    return library.catalogue(BUNDLED)
