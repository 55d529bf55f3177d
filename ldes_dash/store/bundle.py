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
from ldes_model.inputs.data_info import DataInfo
from ldes_model.results.result import Summary

BUNDLE_FORMAT = 2
MOST_BYTES = 250_000_000  # unpacked
UNIX = 3  # zip's code for the system that made a member
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    ValueError,
    TypeError,
    AttributeError,
    RuntimeError,
    OverflowError,
    OSError,
)


def make_bundle(records: Iterable[Record], unlisted: Iterable[Record] = ()) -> bytes:
    """The same results give the same bytes. No weather or dispatch series goes in. Of `unlisted`, only the stages do."""
    listed = list(records)
    files: dict[str, Any] = {
        "manifest.json": {"format": BUNDLE_FORMAT, "scenarios": [record.to_json() for record in listed]}
    }
    holders = {key: record for record in (*unlisted, *listed) for key in record.keys.values()}
    for key in sorted(holders):
        if (summary := holders[key].read(key)) is not None:
            files[f"stages/{key}.json"] = summary
    sink = io.BytesIO()
    with zipfile.ZipFile(sink, "w") as archive:
        for name, content in files.items():
            text = json.dumps(content, allow_nan=False, separators=(",", ":"))
            member = zipfile.ZipInfo(name)
            member.create_system = UNIX
            archive.writestr(member, text, zipfile.ZIP_DEFLATED)
    return sink.getvalue()


def pin_name(content: bytes) -> str:
    """From the start of the file alone, where the manifest lies, so that one that is cut short can be named."""
    with suppress(*DAMAGE):
        packed = content.partition(b"manifest.json")[2]
        manifest = zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, 1_000_000)
        name = json.loads(manifest)["scenarios"][0]["name"]
        if name.isprintable():
            return str(name)
    return ""


class Unreadable(InputError):
    def __init__(self, label: str, error: Exception) -> None:
        cause = "it is damaged, or is no bundle"
        self.cause = "The file is cut short or garbled."
        if isinstance(error, InputError):
            cause = str(error).removesuffix(".")
            first_sentence = cause.partition(". ")[0]
            self.cause = f"This release cannot read it: {first_sentence[0].lower()}{first_sentence[1:]}."
        super().__init__(f"{label} cannot be read as a bundle of results: {cause}.")


class Bundle:
    def __init__(self, content: bytes, label: str) -> None:
        self.label = label
        self.content = content
        try:
            self.archive = zipfile.ZipFile(io.BytesIO(content))
            if sum(member.file_size for member in self.archive.infolist()) > MOST_BYTES:
                raise InputError(f"it is over the limit of {MOST_BYTES / 1e6:.0f} MB unpacked")
            self.manifest = json.loads(self.archive.read("manifest.json"))
            if self.manifest["format"] not in (1, BUNDLE_FORMAT):
                raise InputError(f"it is in a newer format than this release reads ({BUNDLE_FORMAT})")
            described = {each["data"]["name"]: each["data"] for each in self.manifest["scenarios"]}
            self.data = [DataInfo(**data) for data in described.values()]
        except DAMAGE as error:
            raise Unreadable(label, error) from None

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
            raise Unreadable(self.label, error) from None

    @cached_property
    def readable(self) -> list[Record]:
        """One that this release cannot read does not hide the others."""
        records = []
        for listed in self.manifest["scenarios"]:
            with suppress(*DAMAGE):
                records.append(self._record(listed))
        return records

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
