"""Made the files beside it. It runs only on commit eb65522, the first release: `python make.py OUT_FOLDER`.

All its weather is synthetic, and in steps of a day so that it packs small.
"""

import json
import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ldes_dash.jobs.service import Service
from ldes_dash.jobs.worker import work_on
from ldes_dash.store.collection import Collection
from ldes_dash.store.store import Store
from ldes_dash.web import create_server
from ldes_model import synthetic_weather
from ldes_model.analysis.tables import with_tables
from ldes_model.inputs.weather import Weather

SMALL = {"steps": 120, "price_cap": 1000, "data": "our days"}
EDITED = {
    "generators": [{"name": "ccgt"}, {"name": "wind", "capex_per_kw": 1500}, {"name": "gas"}],
    "stores": [{"name": "ldes", "capex_per_kwh": 6}, {"name": "iron-air"}],
    "accreditation": "table",
    "derating": "2:0.2,24:0.7",
}


def daily_weather(seed):
    hourly = synthetic_weather(2, seed)

    def daily(values, digits):
        return np.repeat(values.reshape(-1, 24).mean(axis=1).round(digits), 24)

    availability = {name: daily(values, 2) for name, values in hourly.availability.items()}
    return Weather((2017, 2018), hourly.hours, daily(hourly.demand_mw, -2), availability)


def solved(store, settings, goal="study"):
    request = store.request(settings, goal=goal)
    result = with_tables(store.compute(request))
    del result["tables"]  # they follow from the rest
    return request, {"settings": settings, "goal": goal, "link": request.query(), "result": result}


def whole_folder(home):
    store = Store(home)
    service = Service(store)
    client = create_server(service).test_client()
    store.datasets.add(daily_weather(1), "our days")
    saved = {}

    study_id = client.post("/api/studies", json=SMALL).json["id"]
    work_on(service.queue.claim("maker"), "maker", service.queue, store)
    saved["cached"] = solved(store, SMALL)[1] | {"id": study_id}
    saved["stress"] = solved(store, SMALL, "stress")[1]
    saved["one run"] = solved(store, SMALL | {"ei": 8}, "eom_voll")[1]

    elsewhere = Store(home.with_name("elsewhere"))  # so that only the pins hold their results
    elsewhere.datasets.add(daily_weather(1), "our days")
    for name, settings in {"Tight": SMALL | {"ei": 0.3}, "Edited": SMALL | EDITED}.items():
        request, saved[name] = solved(elsewhere, settings)
        Collection(elsewhere).pin(request, name)
    shutil.copytree(elsewhere.home / "pins", home / "pins")

    waiting = SMALL | {"ei": 4}
    saved["queued"] = solved(elsewhere, waiting)[1] | {"id": client.post("/api/studies", json=waiting).json["id"]}
    return saved


def bundle_without_weather(home):
    store = Store(home)
    store.datasets.add(daily_weather(2), "their days")
    theirs = SMALL | {"data": "their days"}
    request, pinned = solved(store, theirs)
    Collection(store).pin(request, "Theirs")
    saved = {"Theirs": pinned, "unpinned": solved(store, theirs | {"credit_scale": 0.8})[1]}
    return Collection(store).export(), saved


def main(out):
    os.environ["LDES_DASH_LIBRARY"] = "off"
    with TemporaryDirectory() as scratch:
        home = Path(scratch) / "home"
        in_folder = whole_folder(home)
        bundle, in_bundle = bundle_without_weather(Path(scratch) / "theirs")
        for database in home.rglob("cache.db"):
            with closing(sqlite3.connect(database)) as connection:
                connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        packed = shutil.copytree(home, Path(scratch) / "packed", ignore=shutil.ignore_patterns("*-wal", "*-shm"))
        shutil.make_archive(str(out / "home"), "zip", packed)
    (out / "bundle.zip").write_bytes(bundle)
    (out / "saved.json").write_text(json.dumps({"folder": in_folder, "bundle": in_bundle}, separators=(",", ":")))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
