"""samples.csv in its clean form, whatever has become of the session's own."""

from pathlib import Path

import numpy as np

from sessions.export.about import known_columns
from sessions.measures.spreadsheet import as_text
from sessions.read import Session
from sessions.store.layout import COLUMNS


def write(session: Session, path: Path) -> None:
    samples = known_columns(session)
    columns = []
    for name, values in samples.items():
        if COLUMNS[name].decimals is None:
            words, which = np.unique(values, return_inverse=True)
            values = np.array([_cell(str(word)) for word in words])[which]
        columns.append(values.tolist())
    pattern = ",".join(COLUMNS[name].pattern for name in samples) + "\n"
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(samples) + "\n")
        file.writelines(pattern % row for row in zip(*columns, strict=True))


def _cell(word: str) -> str:
    return word if word.isalpha() else '"' + as_text(word).replace('"', '""') + '"'
