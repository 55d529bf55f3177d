"""A bundle is a zip of records and their stages' summaries. The library, pins and exports are all bundles."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from ldes_dash.store import format_1
from ldes_dash.store.record import Record
from ldes_dash.store.request import Request
from ldes_model.errors import InputError
from ldes_model.results.result import Summary

BUNDLE_FORMAT = 2
MOST_BYTES = 250_000_000  # unpacked
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, AttributeError, RuntimeError)


def make_bundle(records: Iterable[Record]) -> bytes:
    """The same results give the same bytes. No weather or dispatch series goes in."""
    listed = list(records)
    files: dict[str, Any] = {
        "manifest.json": {"format": BUNDLE_FORMAT, "scenarios": [record.to_json() for record in listed]}
    }
    holders = {key: record for record in listed for key in record.keys.values()}
    for key in sorted(holders):
        if (summary := holders[key].read(key)) is not None:
            files[f"stages/{key}.json"] = summary
    sink = io.BytesIO()
    with zipfile.ZipFile(sink, "w") as archive:
        for name, content in files.items():
            text = json.dumps(content, allow_nan=False, separators=(",", ":"))
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return sink.getvalue()


class Bundle:
    def __init__(self, content: bytes, label: str) -> None:
        self.label = label
        try:
            self.archive = zipfile.ZipFile(io.BytesIO(content))
            if sum(member.file_size for member in self.archive.infolist()) > MOST_BYTES:
                raise InputError(f"it is over the limit of {MOST_BYTES / 1e6:.0f} MB unpacked")
            self.manifest = json.loads(self.archive.read("manifest.json"))
            if self.manifest["format"] not in (1, BUNDLE_FORMAT):
                raise InputError(f"it is in a newer format than this release reads ({BUNDLE_FORMAT})")
            self.data = list({each["data"]["name"]: each["data"] for each in self.manifest["scenarios"]}.values())
        except DAMAGE as error:
            raise self._refusal(error) from None

    def _refusal(self, error: Exception) -> InputError:
        cause = error if isinstance(error, InputError) else "it is damaged, or is no bundle"
        return InputError(f"{self.label} cannot be read as a bundle of results: {cause}.".replace("..", "."))

    def _member(self, key: str) -> Summary | None:
        with suppress(*DAMAGE):  # the zip's own checksum tells a damaged entry
            found: Summary = json.loads(self.archive.read(f"stages/{key}.json"))
            return found
        return None

    def _record(self, listed: Mapping[str, Any]) -> Record:
        study = {**listed, "goal": "study"}
        if self.manifest["format"] == 1:
            return format_1.record_of(Request.from_json(study), self._member, str(study["name"]))
        return Record.from_json(study, self._member)

    @cached_property
    def records(self) -> list[Record]:
        try:
            return [self._record(listed) for listed in self.manifest["scenarios"]]
        except DAMAGE as error:
            raise self._refusal(error) from None

    @cached_property
    def readable(self) -> list[Record]:
        with suppress(InputError):
            return self.records
        return []

    @cached_property
    def _by_question(self) -> dict[str, Record]:
        return {record.request.question: record for record in self.readable}

    @cached_property
    def _by_key(self) -> dict[str, Record]:
        return {key: record for record in self.readable for key in record.keys.values()}

    def record_of(self, request: Request) -> Record | None:
        return self._by_question.get(request.question)

    def summary(self, key: str) -> Summary | None:
        if self.manifest["format"] == BUNDLE_FORMAT:
            return self._member(key)
        return self._by_key[key].read(key) if key in self._by_key else None
