"""A Parquet file. Each field's metadata has its `unit`, and the file's has `session`."""

from pathlib import Path

import pyarrow
import pyarrow.parquet

from sessions.export.about import about_json, known_columns
from sessions.read import Session
from sessions.store.layout import COLUMNS


def write(session: Session, path: Path) -> None:
    samples = known_columns(session)
    kinds = {None: pyarrow.string(), 0: pyarrow.int32()}
    fields = [
        pyarrow.field(
            name,
            kinds.get(COLUMNS[name].decimals, pyarrow.float64()),
            metadata={"unit": COLUMNS[name].unit},
        )
        for name in samples
    ]
    schema = pyarrow.schema(fields, metadata={"session": about_json(session)})
    pyarrow.parquet.write_table(pyarrow.table(samples).cast(schema), path)
