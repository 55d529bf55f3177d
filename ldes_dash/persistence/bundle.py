"""Read and write bundles: zip files of solved studies. The library, pins and exports are all bundles.

A bundle holds `manifest.json`, which lists its study records, and one `stages/KEY.json` for each stage's summary.
Whole studies are listed as `scenarios`, and any adequacy simulations that were asked for apart as `simulations`.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from ldes_dash.persistence import format_1
from ldes_dash.persistence.record import StudyRecord
from ldes_dash.persistence.request import Request
from ldes_model.errors import InputError
from ldes_model.inputs.data_info import DataInfo
from ldes_model.results.result import Summary
from ldes_model.study.stages import STAGES

BUNDLE_FORMAT = 2
MAX_UNPACKED_BYTES = 250_000_000  # of one bundle, once unpacked
UNIX = 3  # zip's code for the system that made a member
# What reading a corrupt zip file, or JSON of the wrong shape, can raise.
CORRUPTION_ERRORS = (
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


def make_bundle(records: Iterable[StudyRecord], unlisted: Iterable[StudyRecord] = ()) -> bytes:
    """Pack solved studies into the bytes of a bundle.

    The same results give the same bytes on every platform. No weather or dispatch series goes in.

    Parameters
    ----------
    records
        The studies to list in the manifest, and to store with their stages' summaries.
    unlisted
        Studies whose summaries are stored but which are not listed. They are found by cache key, and do not appear
        as scenarios.

    Returns
    -------
    bytes
        The content of the zip file.
    """
    listed = list(records)
    manifest: dict[str, Any] = {"format": BUNDLE_FORMAT, "scenarios": []}
    for record in listed:
        manifest.setdefault("simulations" if record.request.is_for_simulation else "scenarios", []).append(
            record.to_json()
        )
    files: dict[str, Any] = {"manifest.json": manifest}
    record_by_key = {key: record for record in (*unlisted, *listed) for key in record.keys.values()}
    for key in sorted(record_by_key):
        if (summary := record_by_key[key].read(key)) is not None:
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
    """Return the name of a bundle's first scenario, or "" if it has none or it cannot be read.

    Only the start of the file is read, where the manifest lies, so that a truncated pin can still be named.
    """
    with suppress(*CORRUPTION_ERRORS):
        packed = content.partition(b"manifest.json")[2]
        manifest = zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, 1_000_000)
        name = json.loads(manifest)["scenarios"][0]["name"]
        if name.isprintable():
            return str(name)
    return ""


class UnreadableBundle(InputError):
    """A file cannot be read as a bundle. `cause` gives the reason in one sentence, for lists of damaged files."""

    def __init__(self, label: str, error: Exception) -> None:
        cause = "it is damaged, or is no bundle"
        self.cause = "The file is cut short or garbled."
        if isinstance(error, InputError):
            cause = str(error).removesuffix(".")
            first_sentence = cause.partition(". ")[0]
            self.cause = f"This release cannot read it: {first_sentence[0].lower()}{first_sentence[1:]}."
        super().__init__(f"{label} cannot be read as a bundle of results: {cause}.")


class Bundle:
    """A bundle opened for reading. Only the manifest is parsed at once; summaries are unpacked on demand.

    Parameters
    ----------
    content
        The bytes of the zip file.
    label
        What to call it in error messages. For a stored bundle, its file name without the suffix.

    Raises
    ------
    UnreadableBundle
        If the file is corrupt, too large unpacked, or in a newer format.
    """

    def __init__(self, content: bytes, label: str) -> None:
        self.label = label
        self.content = content
        try:
            self.archive = zipfile.ZipFile(io.BytesIO(content))
            if sum(member.file_size for member in self.archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"it is over the limit of {MAX_UNPACKED_BYTES / 1e6:.0f} MB unpacked")
            self.manifest = json.loads(self.archive.read("manifest.json"))
            if self.manifest["format"] not in (1, BUNDLE_FORMAT):
                raise InputError(f"it is in a newer format than this release reads ({BUNDLE_FORMAT})")
            self.listed_simulations = list(self.manifest.get("simulations", []))
            listed = [*self.manifest["scenarios"], *self.listed_simulations]
            described = {each["data"]["name"]: each["data"] for each in listed}
            self.data = [DataInfo(**data) for data in described.values()]
        except CORRUPTION_ERRORS as error:
            raise UnreadableBundle(label, error) from None

    def _member(self, key: str) -> Summary | None:
        with suppress(*CORRUPTION_ERRORS):  # the zip's own checksum detects a corrupt member
            found: Summary = json.loads(self.archive.read(f"stages/{key}.json"))
            return found
        return None

    def _record(self, listed: Mapping[str, Any]) -> StudyRecord:
        study = {**listed, "goal": "study"}
        if self.manifest["format"] == 1:
            return format_1.record_of(Request.from_json(study), self._member, str(study["name"]))
        return StudyRecord.from_json(study, self._member)

    def _simulation(self, listed: Mapping[str, Any]) -> StudyRecord:
        record = StudyRecord.from_json({**listed, "name": ""}, self._member)  # only a whole study can be a pin
        if not record.request.is_for_simulation or record.request.goal not in STAGES:
            raise InputError("it lists a simulation of a kind that this release lacks")
        return record

    @cached_property
    def records(self) -> list[StudyRecord]:
        """All the studies and simulations in the manifest. Raises `UnreadableBundle` if any cannot be parsed."""
        try:
            return [*map(self._record, self.manifest["scenarios"]), *map(self._simulation, self.listed_simulations)]
        except CORRUPTION_ERRORS as error:
            raise UnreadableBundle(self.label, error) from None

    @cached_property
    def readable_records(self) -> list[StudyRecord]:
        """The studies in the manifest that this release can parse. One that it cannot does not hide the others."""
        records = []
        for listed in self.manifest["scenarios"]:
            with suppress(*CORRUPTION_ERRORS):
                records.append(self._record(listed))
        return records

    @cached_property
    def readable_simulations(self) -> list[StudyRecord]:
        """The simulations in the manifest that this release can parse."""
        records = []
        for listed in self.listed_simulations:
            with suppress(*CORRUPTION_ERRORS):
                records.append(self._simulation(listed))
        return records

    @cached_property
    def _simulations_by_goal(self) -> dict[tuple[str, str], StudyRecord]:
        return {(record.request.scenario_key, record.request.goal): record for record in self.readable_simulations}

    @cached_property
    def _by_scenario_key(self) -> dict[str, StudyRecord]:
        return {record.request.scenario_key: record for record in self.readable_records}

    @cached_property
    def _by_key(self) -> dict[str, StudyRecord]:
        return {key: record for record in self.readable_records for key in record.keys.values()}

    def record_of(self, request: Request) -> StudyRecord | None:
        """Return the simulation or else the study with the same settings and weather as the request, or None."""
        simulation = self._simulations_by_goal.get((request.scenario_key, request.goal))
        return simulation or self._by_scenario_key.get(request.scenario_key)

    def summary(self, key: str) -> Summary | None:
        """Return the summary stored under a stage's cache key, or None if it is absent or corrupt."""
        if self.manifest["format"] == BUNDLE_FORMAT:
            return self._member(key)
        return self._by_key[key].read(key) if key in self._by_key else None
