"""tlx.json: all that 1.0.0 kept of raw NASA-TLX. It is still written, for scripts that read it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from edps.files.json import read_json
from edps.files.save import save_text
from edps.files.schema import Table, validate
from sessions.store.layout import TLX_FILE

SCALES = ("mental", "physical", "temporal", "performance", "effort", "frustration")
Rating = Annotated[int, Field(ge=0, le=100, multiple_of=5)]


class TlxTable(Table):
    format: Literal[1]
    mental: Rating
    physical: Rating
    temporal: Rating
    performance: Rating  # 0 is perfect, so that more is worse on every scale
    effort: Rating
    frustration: Rating


def save_tlx(folder: Path, answers: Mapping[str, int]) -> None:
    checked = validate(TlxTable, {"format": 1, **answers}, "The workload ratings")
    save_text(folder / TLX_FILE, json.dumps(checked.model_dump(), indent=1) + "\n", replace=True)


def read_tlx(folder: Path) -> dict[str, int] | None:
    if not (path := folder / TLX_FILE).exists():
        return None
    return validate(TlxTable, read_json(path), str(path)).model_dump(exclude={"format"})
