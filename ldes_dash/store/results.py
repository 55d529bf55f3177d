"""Finished stages by content key: summaries as JSON, and series as Arrow."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

from ldes_dash.store.disk import Shelf
from ldes_dash.store.request import Request
from ldes_model.study.stages import Summary

if TYPE_CHECKING:
    from ldes_model.study.packing import Arrays

STAGE_FORMAT = 1
SERIES_SHARE = 0.8  # of the size limit. Series are large and can be solved again, so they never push summaries out.


class ResultStore:
    def __init__(self, folder: Path, limit_bytes: int) -> None:
        self.summaries = Shelf(folder / "summaries", int(limit_bytes * (1 - SERIES_SHARE)))
        self.arrays = Shelf(folder / "series", int(limit_bytes * SERIES_SHARE))

    def summary(self, key: str) -> Summary | None:
        stored = self.summaries.get_json(key)
        return stored["summary"] if stored and stored.get("format") == STAGE_FORMAT else None

    def put_summary(self, key: str, summary: Summary) -> None:
        self.summaries.trim()
        self.summaries.put_json(key, {"format": STAGE_FORMAT, "summary": summary})

    def note_solved(self, request: Request) -> None:
        self.summaries.put_json(f"solved:{request.id}", {"format": STAGE_FORMAT, "request": request.to_json()})

    def solved(self) -> list[Request]:
        records = filter(None, map(self.summaries.get_json, self.summaries.keys("solved:")))
        return [Request.from_json(record["request"]) for record in records if record["format"] == STAGE_FORMAT]

    def series(self, key: str) -> "tuple[Summary, Arrays] | None":
        import pyarrow as pa

        content = self.arrays.get(key)
        if content is None:
            return None
        table = pa.ipc.open_file(pa.py_buffer(content)).read_all()
        head = json.loads(table.schema.metadata[b"ldes-dash"])
        if head["format"] != STAGE_FORMAT:
            return None
        return head["plain"], {
            name: table[name].to_numpy().reshape(head["shape"]).copy() for name in table.column_names
        }

    def put_series(self, key: str, plain: Summary, arrays: "Arrays") -> None:
        import pyarrow as pa

        head = {"format": STAGE_FORMAT, "plain": plain, "shape": next(iter(arrays.values())).shape}
        table = pa.table(
            {name: values.ravel() for name, values in arrays.items()}, metadata={"ldes-dash": json.dumps(head)}
        )
        sink = pa.BufferOutputStream()
        with pa.ipc.new_file(sink, table.schema) as writer:
            writer.write_table(table)
        self.arrays.trim()
        self.arrays.put(key, sink.getvalue().to_pybytes())
