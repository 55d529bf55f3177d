"""List, pin, export and import the stored scenarios."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ldes_dash.persistence.bundle import Bundle, make_bundle
from ldes_dash.persistence.files import DamagedFile
from ldes_dash.persistence.integrity import describe_damage, intact_records, intact_simulations, is_intact_and_certified
from ldes_dash.persistence.record import StudyRecord
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.saved_bundles import BundleFolder, damaged_bundle, pin_label
from ldes_dash.persistence.workspace import Workspace
from ldes_model.errors import InputError
from ldes_model.inputs.settings import quoted, require_name
from ldes_model.wording import counted

MAX_NAME_LENGTH = 60


class Pin(NamedTuple):
    """A result that the user has saved under a name. `label` is its file name without the suffix."""

    label: str
    record: StudyRecord

    @property
    def name(self) -> str:
        return self.record.name

    @property
    def request(self) -> Request:
        return self.record.request


def _is_same_result(one: StudyRecord, other: StudyRecord) -> bool:
    return one.request == other.request and one.keys == other.keys


def _damaged_files_in(folder: BundleFolder) -> list[DamagedFile]:
    found = []
    for each in folder.contents():
        if isinstance(each, DamagedFile):
            found.append(each)
        elif fault := describe_damage(each):
            found.append(damaged_bundle(each.label, each.content, fault))
    return found


class ScenarioCollection:
    """The operations that span all the scenarios stored in a workspace."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def pins(self) -> list[Pin]:
        """Return the pins that are intact, oldest first."""
        return [
            Pin(bundle.label, record) for bundle in self.workspace.bundles.pins for record in intact_records(bundle)
        ]

    def damaged_pins(self) -> list[DamagedFile]:
        """Return the pin files that cannot be shown, each with the reason."""
        return _damaged_files_in(self.workspace.bundles.pins)

    def damaged_imports(self) -> list[DamagedFile]:
        """Return the imported bundles that cannot be shown in full, each with the reason."""
        return _damaged_files_in(self.workspace.bundles.imported)

    def _is_held_by_damaged(self, name: str) -> bool:
        """Return whether a damaged pin has this name. It is never overwritten, since another release may read it."""
        return any(damaged.label == pin_label(name) for damaged in self.damaged_pins())

    def _is_taken(self, name: str, record: StudyRecord) -> bool:
        """Return whether a different result is pinned under this name."""
        return any(pin.name == name and not _is_same_result(pin.record, record) for pin in self.pins())

    def pin(self, record: StudyRecord | None, name: str) -> None:
        """Save a solved study under a name, where the cache cannot evict it.

        Raises `InputError` if the study is not solved yet (`record` is None), or the name is invalid or taken.
        """
        name = name.strip()
        require_name(name, "A pinned scenario", MAX_NAME_LENGTH)
        if record is None:
            raise InputError("This scenario is not solved yet. Pin it once it is.")
        if self._is_held_by_damaged(name):
            raise InputError(f"There is a damaged pin called {quoted(name)}. Pick another name, or unpin that first.")
        if self._is_taken(name, record):
            raise InputError(f"Another result is pinned as {quoted(name)}. Pick another name, or unpin that first.")
        self.workspace.bundles.pins.put(make_bundle([replace(record, name=name)]), pin_label(name))

    def origins(self) -> dict[Request, str]:
        """Map every scenario stored as a whole study to "library", "pinned", "imported" or "solved here".

        A scenario in several places gets the first of those. The cache may have evicted some that were solved here.
        """
        bundles = self.workspace.bundles
        found = dict.fromkeys(self.workspace.results.solved(), "solved here")
        for origin, folder in (("imported", bundles.imported), ("pinned", bundles.pins)):
            for bundle in folder:
                found |= {record.request: origin for record in intact_records(bundle)}
        for bundle in bundles.library:
            found |= {record.request: "library" for record in bundle.readable_records}
        return found

    def _simulations(self) -> list[Request]:
        """Return the requests for the adequacy simulations that were run or imported here."""
        imported = [
            record.request for bundle in self.workspace.bundles.imported for record in intact_simulations(bundle)
        ]
        return list(dict.fromkeys([*self.workspace.results.simulated(), *imported]))

    def export(self, requests: Iterable[Request] | None = None) -> bytes:
        """Return the bytes of a bundle of the requests' results.

        By default it holds all that a new install lacks: the pins, and whatever was solved, simulated or imported here.
        """
        records = []
        if requests is None:
            records = [pin.record for pin in self.pins()]
            requests = [request for request, origin in self.origins().items() if origin in ("solved here", "imported")]
            requests += self._simulations()
        records += filter(None, map(self.workspace.reader().any_record, requests))
        if not records:
            raise InputError("There is nothing to export: no scenario has been solved or pinned here.")
        return make_bundle(records)

    def import_bundle(self, content: bytes, file_name: str) -> str:
        """Validate a bundle, store it and its pins, and return a message that says what was imported.

        If any of its results is damaged or uncertified, `InputError` is raised and nothing is imported.
        """
        records = Bundle(content, file_name).records
        for record in records:
            if not is_intact_and_certified(record):
                raise InputError(
                    f"{file_name} holds a result that is damaged or uncertified ({record.request.query()}). "
                    "Nothing was imported."
                )
        records = [self._with_unique_names(record) for record in records]
        self.workspace.bundles.imported.put(make_bundle(replace(record, name="") for record in records))
        for record in records:
            if record.name:
                self.workspace.bundles.pins.put(make_bundle([record]), pin_label(record.name))
        simulations = sum(record.request.is_for_simulation for record in records)
        parts = [counted(len(records) - simulations, "scenario")] if simulations < len(records) or not records else []
        if simulations:
            parts.append(counted(simulations, "adequacy simulation"))
        message = f"Imported {' and '.join(parts)}."
        if any(record.changed_stages for record in records):
            message += " Results from another model version keep their numbers, and say where today's may differ."
        return message

    def _with_unique_names(self, record: StudyRecord) -> StudyRecord:
        """Return the record with a suffix on its data set's or its pin's name, where that name is taken here."""
        data = record.request.data
        own = self.workspace.datasets.find(data.name)
        if own and own.fingerprint != data.fingerprint:
            renamed = data.model_copy(update={"name": f"{data.name} {data.fingerprint[:6]}"})
            record = replace(record, request=replace(record.request, data=renamed))
        if record.name and (self._is_taken(record.name, record) or self._is_held_by_damaged(record.name)):
            record = replace(record, name=f"{record.name} ({record.request.id[:4]}, v{record.model_version})")
        return record
