"""The cache of finished stages, by content key: summaries as JSON, and series as Arrow."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ldes_dash.persistence import format_1
from ldes_dash.persistence.disk_cache import DiskCache
from ldes_dash.persistence.record import StudyRecord
from ldes_dash.persistence.request import Request
from ldes_model.errors import InputError
from ldes_model.results.result import Summary
from ldes_model.study.goals import WHOLE_STUDY
from ldes_model.study.stages import model_version

if TYPE_CHECKING:
    from ldes_model.study.packing import Arrays

STAGE_FORMAT = 2
# Series are large and can be solved again, so they have their own share of the size limit and never evict summaries.
SERIES_SHARE = 0.8


class ResultCache:
    """The size-limited cache of stages solved on this machine. It implements the model's `StageCache`.

    Parameters
    ----------
    folder
        The parent of its two disk caches, one for summaries and one for series.
    limit_bytes
        The size limit of both together. The oldest entries are evicted first.
    """

    def __init__(self, folder: Path, limit_bytes: int) -> None:
        self.summaries = DiskCache(folder / "summaries", int(limit_bytes * (1 - SERIES_SHARE)))
        self.arrays = DiskCache(folder / "series", int(limit_bytes * SERIES_SHARE))

    def summary(self, key: str, stage_format: int = STAGE_FORMAT) -> Summary | None:
        """Return the summary stored under a stage's key, or None if it is missing or in another format."""
        stored = self.summaries.get_json(key)
        return stored["summary"] if stored and stored.get("format") == stage_format else None

    def put_summary(self, key: str, summary: Summary) -> None:
        self.summaries.trim()
        self.summaries.put_json(key, {"format": STAGE_FORMAT, "summary": summary})

    def mark_solved(self, request: Request) -> None:
        """Record that a request was solved here, with its stage keys, so that it is found even after those change."""
        record = StudyRecord(request, request.stage_keys, model_version(), self.summary)
        self.summaries.put_json(f"solved:{request.id}", {"format": STAGE_FORMAT, "request": record.to_json()})

    def solved_record(self, study_id: str) -> StudyRecord | None:
        """Return the record that `mark_solved` wrote for a study id, or None. Its summaries may have been evicted."""
        note = self.summaries.get_json(f"solved:{study_id}")
        with suppress(InputError):  # a later release may have solved it, with settings that this one lacks
            if note and note["format"] == STAGE_FORMAT:
                return StudyRecord.from_json(note["request"], self.summary)
            if note and note["format"] == 1:
                return self.format_1_record(Request.from_json(note["request"]))
        return None

    def format_1_record(self, request: Request) -> StudyRecord:
        """Return a record that reads whatever this cache holds for the request in format 1."""
        return format_1.record_of(request, lambda key: self.summary(key, stage_format=1))

    def records(self, request: Request) -> Iterator[StudyRecord | None]:
        """Yield the records under which any model version may have cached this request, the latest first."""
        yield self.solved_record(request.id)
        yield self.format_1_record(request)

    def _solved_requests(self) -> list[Request]:
        records = [self.solved_record(key.removeprefix("solved:")) for key in self.summaries.keys("solved:")]
        return [record.request for record in records if record]

    def solved(self) -> list[Request]:
        """Return the requests for whole studies that were solved here."""
        return [request for request in self._solved_requests() if request.goal == WHOLE_STUDY]

    def simulated(self) -> list[Request]:
        """Return the requests for adequacy simulations that were run here."""
        return [request for request in self._solved_requests() if request.is_for_simulation]

    def series(self, key: str) -> "tuple[Summary, Arrays] | None":
        """Return the scalar fields and the arrays stored under a stage's key, or None."""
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
        """Store a stage's arrays, which must all have one shape, with its scalar fields in `plain`."""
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
