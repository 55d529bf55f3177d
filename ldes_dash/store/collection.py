"""The stored scenarios as a whole: listing, pinning, exporting and importing them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from ldes_dash.store.bundle import Bundle, make_bundle
from ldes_dash.store.files import Damaged
from ldes_dash.store.kept import BundleFolder, damaged_bundle, pin_label
from ldes_dash.store.record import Record
from ldes_dash.store.request import Request
from ldes_dash.store.soundness import fault_in, is_sound, whole_records
from ldes_dash.store.store import Store
from ldes_model.errors import InputError
from ldes_model.inputs.settings import quoted, require_name
from ldes_model.wording import counted

LONGEST_NAME = 60


class Pin(NamedTuple):
    label: str
    record: Record

    @property
    def name(self) -> str:
        return self.record.name

    @property
    def request(self) -> Request:
        return self.record.request


def _is_the_same(one: Record, other: Record) -> bool:
    return one.request == other.request and one.keys == other.keys


def _damaged_in(folder: BundleFolder) -> list[Damaged]:
    found = []
    for each in folder.contents():
        if isinstance(each, Damaged):
            found.append(each)
        elif fault := fault_in(each):
            found.append(damaged_bundle(each.label, each.content, fault))
    return found


class Collection:
    def __init__(self, store: Store) -> None:
        self.store = store

    def pins(self) -> list[Pin]:
        return [Pin(bundle.label, record) for bundle in self.store.kept.pins for record in whole_records(bundle)]

    def damaged_pins(self) -> list[Damaged]:
        return _damaged_in(self.store.kept.pins)

    def damaged_imports(self) -> list[Damaged]:
        return _damaged_in(self.store.kept.imported)

    def _is_held_by_damaged(self, name: str) -> bool:
        """Such a pin is never replaced, since another release may read it."""
        return any(damaged.label == pin_label(name) for damaged in self.damaged_pins())

    def _is_taken(self, name: str, record: Record) -> bool:
        return any(pin.name == name and not _is_the_same(pin.record, record) for pin in self.pins())

    def pin(self, record: Record | None, name: str) -> None:
        name = name.strip()
        require_name(name, "A pinned scenario", LONGEST_NAME)
        if record is None:
            raise InputError("This scenario is not solved yet. Pin it once it is.")
        if self._is_held_by_damaged(name):
            raise InputError(f"There is a damaged pin called {quoted(name)}. Pick another name, or unpin that first.")
        if self._is_taken(name, record):
            raise InputError(f"Another result is pinned as {quoted(name)}. Pick another name, or unpin that first.")
        self.store.kept.pins.put(make_bundle([replace(record, name=name)]), pin_label(name))

    def origins(self) -> dict[Request, str]:
        """Every scenario that was stored whole, and where. The cache may since have dropped some of its own."""
        kept = self.store.kept
        found = dict.fromkeys(self.store.results.solved(), "solved here")
        for origin, folder in (("imported", kept.imported), ("pinned", kept.pins)):
            for bundle in folder:
                found |= {record.request: origin for record in whole_records(bundle)}
        for bundle in kept.library:
            found |= {record.request: "library" for record in bundle.readable}
        return found

    def export(self, requests: Iterable[Request] | None = None) -> bytes:
        """By default all that a new install lacks: the pins, and whatever was solved or imported here."""
        records = []
        if requests is None:
            records = [pin.record for pin in self.pins()]
            requests = [request for request, origin in self.origins().items() if origin in ("solved here", "imported")]
        records += filter(None, map(self.store.reader().any_record, requests))
        if not records:
            raise InputError("There is nothing to export: no scenario has been solved or pinned here.")
        return make_bundle(records)

    def take_in(self, content: bytes, file_name: str) -> str:
        """Check a bundle, keep it, and say what it held."""
        records = Bundle(content, file_name).records
        for record in records:
            if not is_sound(record):
                raise InputError(
                    f"{file_name} holds a result that is damaged or uncertified ({record.request.query()}). "
                    "Nothing was imported."
                )
        records = [self._under_free_names(record) for record in records]
        self.store.kept.imported.put(make_bundle(replace(record, name="") for record in records))
        for record in records:
            if record.name:
                self.store.kept.pins.put(make_bundle([record]), pin_label(record.name))
        message = f"Imported {counted(len(records), 'scenario')}."
        if any(record.changed_stages for record in records):
            message += " Results from another model version keep their numbers, and say where today's may differ."
        return message

    def _under_free_names(self, record: Record) -> Record:
        """Its data or its pin gets a suffix if another here goes by that name."""
        data = record.request.data
        own = self.store.datasets.find(data.name)
        if own and own.fingerprint != data.fingerprint:
            renamed = data.model_copy(update={"name": f"{data.name} {data.fingerprint[:6]}"})
            record = replace(record, request=replace(record.request, data=renamed))
        if record.name and (self._is_taken(record.name, record) or self._is_held_by_damaged(record.name)):
            record = replace(record, name=f"{record.name} ({record.request.id[:4]}, v{record.model_version})")
        return record
