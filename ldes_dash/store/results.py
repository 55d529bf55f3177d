"""Finished stages by content key: summaries as JSON, and series as Arrow."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ldes_dash.store import format_1
from ldes_dash.store.disk import Shelf
from ldes_dash.store.record import Record
from ldes_dash.store.request import Request
from ldes_model.errors import InputError
from ldes_model.results.result import Summary
from ldes_model.study.goals import WHOLE_STUDY
from ldes_model.study.stages import model_version

if TYPE_CHECKING:
    from ldes_model.study.packing import Arrays

STAGE_FORMAT = 2
SERIES_SHARE = 0.8  # of the size limit. Series are large and can be solved again, so they never push summaries out.


class ResultStore:
    def __init__(self, folder: Path, limit_bytes: int) -> None:
        self.summaries = Shelf(folder / "summaries", int(limit_bytes * (1 - SERIES_SHARE)))
        self.arrays = Shelf(folder / "series", int(limit_bytes * SERIES_SHARE))

    def summary(self, key: str, stage_format: int = STAGE_FORMAT) -> Summary | None:
        stored = self.summaries.get_json(key)
        return stored["summary"] if stored and stored.get("format") == stage_format else None

    def put_summary(self, key: str, summary: Summary) -> None:
        self.summaries.trim()
        self.summaries.put_json(key, {"format": STAGE_FORMAT, "summary": summary})

    def note_solved(self, request: Request) -> None:
        """The note holds its keys, by which it is found even after they have changed."""
        record = Record(request, request.stage_keys, model_version(), self.summary)
        self.summaries.put_json(f"solved:{request.id}", {"format": STAGE_FORMAT, "request": record.to_json()})

    def noted(self, study_id: str) -> Record | None:
        note = self.summaries.get_json(f"solved:{study_id}")
        with suppress(InputError):  # a later release may have solved it
            if note and note["format"] == STAGE_FORMAT:
                return Record.from_json(note["request"], self.summary)
            if note and note["format"] == 1:
                return self.format_1_record(Request.from_json(note["request"]))
        return None

    def format_1_record(self, request: Request) -> Record:
        return format_1.record_of(request, lambda key: self.summary(key, stage_format=1))

    def records(self, request: Request) -> Iterator[Record | None]:
        """Where any model may have left this request, the latest first."""
        yield self.noted(request.id)
        yield self.format_1_record(request)

    def solved(self) -> list[Request]:
        """The whole studies that were solved here."""
        records = [self.noted(key.removeprefix("solved:")) for key in self.summaries.keys("solved:")]
        return [record.request for record in records if record and record.request.goal == WHOLE_STUDY]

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
