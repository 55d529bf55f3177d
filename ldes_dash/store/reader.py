"""Finds what is stored for requests. One serves one question from a page or a script, and reads each summary once."""

from collections.abc import Iterator
from dataclasses import replace

from ldes_dash.store.kept import Kept
from ldes_dash.store.record import Record
from ldes_dash.store.request import Request
from ldes_dash.store.results import ResultStore
from ldes_model.results.result import Result, Summary
from ldes_model.study.assemble import assemble
from ldes_model.study.stages import model_version


class Reader:
    def __init__(self, kept: Kept, results: ResultStore) -> None:
        self.kept = kept
        self.results = results
        self._found: dict[str, Summary] = {}

    def summary(self, key: str) -> Summary | None:
        """What ships or was solved here goes before what someone else sent."""
        if key in self._found:
            return self._found[key]
        for source in (self.kept.library, self.results, self.kept.pins, self.kept.imported):
            if (summary := source.summary(key)) is not None:
                self._found[key] = summary
                return summary
        return None

    def summaries(self, request: Request) -> dict[str, Summary]:
        """Those of today's model that are there, by label."""
        found = {label: self.summary(key) for label, key in request.stage_keys.items()}
        if None in found.values():
            in_format_1 = self.results.format_1_record(request)
            for label, key in request.stage_keys.items():
                if found[label] is None and (summary := in_format_1.read(key)) is not None:
                    found[label] = self._found[key] = summary
        return {label: summary for label, summary in found.items() if summary is not None}

    def result(self, request: Request) -> Result:
        """Today's model's, with the stages that are done so far."""
        return assemble(request.scenario, request.data, self.summaries(request))

    def is_done(self, request: Request) -> bool:
        return len(self.summaries(request)) == len(request.stage_keys)

    def current(self, request: Request) -> Record | None:
        if not self.is_done(request):
            return None
        return Record(request, request.stage_keys, model_version(), self.summary)

    def pinned(self, request: Request, label: str) -> Record | None:
        """The pin with this label, if it is of this request."""
        bundles = (bundle for bundle in self.kept.pins if bundle.label == label)
        return _first_whole(request, (bundle.record_of(request) for bundle in bundles))

    def kept_record(self, request: Request) -> Record | None:
        """From a pin or an imported bundle, whichever model saved it."""
        bundles = (*self.kept.pins, *self.kept.imported)
        return _first_whole(request, (bundle.record_of(request) for bundle in bundles))

    def any_record(self, request: Request) -> Record | None:
        """Today's model's if that is there, and otherwise whatever an earlier one left."""
        return (
            self.current(request) or self.kept_record(request) or _first_whole(request, self.results.records(request))
        )


def _first_whole(request: Request, candidates: Iterator[Record | None]) -> Record | None:
    for candidate in filter(None, candidates):
        record = replace(candidate, request=request, name="")
        if (summaries := record.summaries()) is not None:
            by_key = {record.keys[label]: summary for label, summary in summaries.items()}
            return replace(record, read=by_key.get)
    return None
