"""A bundle is a zip of scenarios and their stages' summaries. The library, pins and exports are all bundles."""

import io
import json
import zipfile
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from ldes_dash.store.request import Request
from ldes_model.errors import InputError
from ldes_model.study import stages
from ldes_model.study.stages import Summary

BUNDLE_FORMAT = 1
MOST_BYTES = 250_000_000  # unpacked
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, AttributeError, RuntimeError)


class Entry(NamedTuple):
    request: Request
    name: str = ""


def make_bundle(entries: Iterable[Entry], summary_of: Callable[[str], Summary | None]) -> bytes:
    """The same results give the same bytes. No weather or dispatch series goes in."""
    listed, sink = list(entries), io.BytesIO()
    scenarios = [{**entry.request.to_json(), "name": entry.name} for entry in listed]
    files: dict[str, Any] = {
        "manifest.json": {"format": BUNDLE_FORMAT, "model_version": stages.MODEL_VERSION, "scenarios": scenarios}
    }
    for key in sorted({key for entry in listed for key in entry.request.stage_keys.values()}):
        if (summary := summary_of(key)) is not None:
            files[f"stages/{key}.json"] = summary
    with zipfile.ZipFile(sink, "w") as archive:
        for name, content in files.items():
            archive.writestr(
                zipfile.ZipInfo(name), json.dumps(content, allow_nan=False, separators=(",", ":")), zipfile.ZIP_DEFLATED
            )
    return sink.getvalue()


class Bundle:
    """Keys hold the model version, so another version's bundle offers its scenarios but none of its results."""

    def __init__(self, content: bytes, label: str) -> None:
        self.label = label
        try:
            self.archive = zipfile.ZipFile(io.BytesIO(content))
            if sum(member.file_size for member in self.archive.infolist()) > MOST_BYTES:
                raise InputError(f"it is over the limit of {MOST_BYTES / 1e6:.0f} MB unpacked")
            self.manifest = json.loads(self.archive.read("manifest.json"))
            if self.manifest["format"] != BUNDLE_FORMAT:
                raise InputError(f"it is in a newer format than this release reads ({BUNDLE_FORMAT})")
            self.is_current = self.manifest["model_version"] == stages.MODEL_VERSION
            self.data = list({each["data"]["name"]: each["data"] for each in self.manifest["scenarios"]}.values())
        except DAMAGE as error:
            raise self._refusal(error) from None

    def _refusal(self, error: Exception) -> InputError:
        cause = error if isinstance(error, InputError) else "it is damaged, or is no bundle"
        return InputError(f"{self.label} cannot be read as a bundle of results: {cause}.".replace("..", "."))

    @cached_property
    def entries(self) -> list[Entry]:
        try:
            return [
                Entry(Request.from_json({**each, "goal": "study"}), str(each["name"]))
                for each in self.manifest["scenarios"]
            ]
        except DAMAGE as error:
            raise self._refusal(error) from None

    def summary(self, key: str) -> Summary | None:
        with suppress(*DAMAGE):  # the zip's own checksum tells a damaged entry
            found: Summary = json.loads(self.archive.read(f"stages/{key}.json"))
            return found
        return None
