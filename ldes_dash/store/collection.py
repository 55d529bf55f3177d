"""The stored scenarios as a whole: listing, pinning, exporting and importing them."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ldes_dash.store.bundle import DAMAGE, Bundle, Entry, make_bundle
from ldes_dash.store.kept import pin_label
from ldes_dash.store.request import Request
from ldes_dash.store.store import Store
from ldes_model.analysis.tables import with_tables
from ldes_model.engines.limits import LIMITS
from ldes_model.errors import InputError
from ldes_model.inputs.settings import quoted, require_name
from ldes_model.study.assemble import assemble

LONGEST_NAME = 60


class Pin(NamedTuple):
    label: str
    name: str
    request: Request


class Collection:
    def __init__(self, store: Store) -> None:
        self.store = store

    def pins(self) -> list[Pin]:
        return [Pin(bundle.label, name, request) for bundle in self.store.kept.pins for request, name in bundle.entries]

    def pin(self, request: Request, name: str) -> None:
        name = name.strip()
        require_name(name, "A pinned scenario", LONGEST_NAME)
        if any(pin.name == name and pin.request != request for pin in self.pins()):
            raise InputError(f"Another scenario is pinned as {quoted(name)}. Pick another name, or unpin that first.")
        if not self.store.is_done(request):
            raise InputError("This scenario is not solved yet. Pin it once it is.")
        self.store.kept.pins.put(make_bundle([Entry(request, name)], self.store.summary), pin_label(name))

    def origins(self) -> dict[Request, str]:
        """Every scenario that was stored whole, and where. The cache may since have dropped some of its own."""
        kept, found = self.store.kept, dict.fromkeys(self.store.results.solved(), "solved here")
        for origin, folder in (("imported", kept.imported), ("pinned", kept.pins), ("library", kept.library)):
            for bundle in folder:
                with suppress(InputError):
                    found |= {entry.request: origin for entry in bundle.entries}
        return found

    def export(self, requests: Iterable[Request] | None = None) -> bytes:
        """By default all that a new install lacks: the pins, and whatever was solved or imported here."""
        if requests is not None:
            return make_bundle(map(Entry, requests), self.store.summary)
        others = [Entry(request) for request, origin in self.origins().items() if origin in ("solved here", "imported")]
        entries = [Entry(pin.request, pin.name) for pin in self.pins()] + [
            e for e in others if self.store.is_done(e.request)
        ]
        if not entries:
            raise InputError("There is nothing to export: no scenario has been solved or pinned here.")
        return make_bundle(entries, self.store.summary)

    def take_in(self, content: bytes, file_name: str) -> str:
        """Check a bundle, keep it, and say what it held."""
        bundle, entries, names = Bundle(content, file_name), [], {pin.name: pin.request for pin in self.pins()}
        for request, name in bundle.entries:
            if bundle.is_current:
                _check(bundle, request)
            own = self.store.datasets.find(request.data.name)
            if own and own.fingerprint != request.data.fingerprint:  # other data goes by that name here
                request = replace(
                    request, data=request.data.model_copy(update={"name": f"{own.name} {request.data.fingerprint[:6]}"})
                )
            entries.append(
                Entry(request, name if names.get(name, request) == request else f"{name} ({request.id[:4]})")
            )
        self.store.kept.imported.put(make_bundle((Entry(entry.request) for entry in entries), bundle.summary))
        for entry in (entry for entry in entries if entry.name):
            self.store.kept.pins.put(make_bundle([entry], bundle.summary), pin_label(entry.name))
        stale = " They come from another model version, so each is solved again when it is opened." * (
            not bundle.is_current
        )
        return f"Imported {len(entries):,} scenario{'s' * (len(entries) != 1)}.{stale}"


def _check(bundle: Bundle, request: Request) -> None:
    """That its results are whole and claim a certificate. Whether they are true, only solving again could tell."""
    try:
        summaries = {stage: bundle.summary(key) or {} for stage, key in request.stage_keys.items()}
        runs = with_tables(assemble(request.scenario, request.data, summaries))["runs"].values()
        sound = all(
            run["certificate"][name] <= limit and math.isfinite(run["total_cost"])
            for run in runs
            for name, limit in vars(LIMITS).items()
        )
    except (*DAMAGE, IndexError, ZeroDivisionError):
        sound = False
    if not sound:
        raise InputError(
            f"{bundle.label} holds a result that is damaged or uncertified ({request.query()}). Nothing was imported."
        )
