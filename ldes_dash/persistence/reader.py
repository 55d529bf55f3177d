"""Look up stored results in the library, the cache, the pins and the imported bundles."""

from collections.abc import Iterator
from dataclasses import replace

from ldes_dash.persistence.record import StudyRecord
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.result_cache import ResultCache
from ldes_dash.persistence.saved_bundles import SavedBundles
from ldes_model.results.result import Result, Summary
from ldes_model.study.assemble import assemble
from ldes_model.study.stages import model_version


class ResultReader:
    """A short-lived view of all stored results, which reads each summary only once.

    Make one for each page request or command. It never solves anything.
    """

    def __init__(self, bundles: SavedBundles, results: ResultCache) -> None:
        self.bundles = bundles
        self.results = results
        self._found: dict[str, Summary] = {}

    def summary(self, key: str) -> Summary | None:
        """Return the summary stored under a stage's cache key, or None.

        The library and the local cache are searched before pins and imports, which someone else may have sent.
        """
        if key in self._found:
            return self._found[key]
        for source in (self.bundles.library, self.results, self.bundles.pins, self.bundles.imported):
            if (summary := source.summary(key)) is not None:
                self._found[key] = summary
                return summary
        return None

    def summaries(self, request: Request) -> dict[str, Summary]:
        """Return those of a request's summaries that are stored for today's model, by stage label."""
        found = {label: self.summary(key) for label, key in request.stage_keys.items()}
        if None in found.values():
            in_format_1 = self.results.format_1_record(request)
            for label, key in request.stage_keys.items():
                if found[label] is None and (summary := in_format_1.read(key)) is not None:
                    found[label] = self._found[key] = summary
        return {label: summary for label, summary in found.items() if summary is not None}

    def result(self, request: Request) -> Result:
        """Assemble today's model's result from the stages that are stored so far. It may be partial."""
        return assemble(request.scenario, request.data, self.summaries(request))

    def is_done(self, request: Request) -> bool:
        """Return whether every stage of the request is stored for today's model."""
        return len(self.summaries(request)) == len(request.stage_keys)

    def current(self, request: Request) -> StudyRecord | None:
        """Return the request's record under today's model, or None if any stage is missing."""
        if not self.is_done(request):
            return None
        return StudyRecord(request, request.stage_keys, model_version(), self.summary)

    def pinned(self, request: Request, label: str) -> StudyRecord | None:
        """Return the record of the pin with this label, or None unless it is complete and matches the request."""
        bundles = (bundle for bundle in self.bundles.pins if bundle.label == label)
        return _first_complete(request, (bundle.record_of(request) for bundle in bundles))

    def pinned_or_imported(self, request: Request) -> StudyRecord | None:
        """Return the request's record from a pin or an imported bundle, whichever model version saved it, or None."""
        bundles = (*self.bundles.pins, *self.bundles.imported)
        return _first_complete(request, (bundle.record_of(request) for bundle in bundles))

    def any_record(self, request: Request) -> StudyRecord | None:
        """Return the request's record under today's model, or else one that an earlier version left, or None."""
        return (
            self.current(request)
            or self.pinned_or_imported(request)
            or _first_complete(request, self.results.records(request))
        )


def _first_complete(request: Request, candidates: Iterator[StudyRecord | None]) -> StudyRecord | None:
    """Return the first candidate that has all the request's summaries, with those summaries held in memory."""
    for candidate in filter(None, candidates):
        record = replace(candidate, request=request, name="")
        if (summaries := record.summaries()) is not None:
            by_key = {record.keys[label]: summary for label, summary in summaries.items()}
            return replace(record, read=by_key.get)
    return None
