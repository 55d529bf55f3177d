"""Write the fixtures beside this file. It runs only on commit 477bc1f: `python make.py OUT_FOLDER`.

All its weather is synthetic, and constant within each day so that it packs small.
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
from ldes_dash.web.server import create_server
from ldes_model import synthetic_weather
from ldes_model.analysis.tables import with_tables
from ldes_model.inputs.weather import Weather

SMALL = {"steps": 120, "price_cap": 1000, "data": "our days"}
FLEET = {
    "peak_mw": 60_000,
    "flexible_mw": 1200,
    "ei": 6,
    "generators": [
        {"name": "ccgt", "outage_rate": 0.08},
        {"name": "wind", "max_mw": 140_000, "hedged": 0.5},
        {"name": "solar", "min_mw": 30_000},
        {
            "name": "old gas",
            "max_mw": 20_000,
            "fom_per_kw": 45,
            "variable_cost": 75,
            "emission_g_per_kwh": 380,
            "outage_rate": 0.1,
            "units": 20,
            "repair_hours": 40,
        },
    ],
    "stores": [
        {"name": "battery", "min_mw": 2000, "min_hours": 1, "max_hours": 2},
        {"name": "ldes", "charge_ratio": 0.5, "outage_rate": 0.05},
    ],
}
RISK = {"risk_aversion": 0.3, "risk_tail": 40, "contract": "cap_and_floor", "floor_return": 3}
FORESIGHT = {"look_ahead_hours": 72}
NOTED = {"reaccredit": 1, "ei": 4}


def daily_weather(seed):
    hourly = synthetic_weather(3, seed)

    def daily(values, digits):
        return np.repeat(values.reshape(-1, 24).mean(axis=1).round(digits), 24)

    availability = {name: daily(hourly.availability[name], 2) for name in ("wind", "solar")}
    return Weather((2017, 2018, 2019), hourly.hours, daily(hourly.demand_mw, -2), availability)


def solved(store, settings, goal="study"):
    request = store.request(settings, goal=goal)
    result = with_tables(store.compute(request))
    del result["tables"]  # they follow from the rest
    return request, {"settings": settings, "goal": goal, "link": request.query(), "result": result}


def whole_folder(home, out):
    store = Store(home)
    service = Service(store)
    client = create_server(service).test_client()
    store.datasets.add(daily_weather(1), "our days")
    saved = {}

    cached = SMALL | FLEET | FORESIGHT
    study_id = client.post("/api/studies", json=cached).json["id"]
    work_on(service.queue.claim("maker"), "maker", service.queue, store)
    saved["cached"] = solved(store, cached)[1] | {"id": study_id}
    saved["stress"] = solved(store, cached, "stress")[1]
    link = saved["cached"]["link"]
    dispatch = store.request(cached, goal="dispatch:e_cm")
    store.compute_series(dispatch)
    for file in ("scenario.toml", "technologies.csv", "technologies.xlsx"):
        (out / file).write_bytes(client.get(f"/download/{file}?{link}").data)

    elsewhere = Store(home.with_name("elsewhere"))  # so that only the pins hold their results
    elsewhere.datasets.add(daily_weather(1), "our days")
    for name, settings in {"Averse": SMALL | RISK, "Re-accredited": SMALL | NOTED}.items():
        request, saved[name] = solved(elsewhere, settings)
        Collection(elsewhere).pin(elsewhere.reader().current(request), name)
    shutil.copytree(elsewhere.home / "pins", home / "pins")

    waiting = cached | {"credit_scale": 0.8}
    saved["queued"] = solved(elsewhere, waiting)[1] | {"id": client.post("/api/studies", json=waiting).json["id"]}
    return saved


def bundle_without_weather(home):
    store = Store(home)
    store.datasets.add(daily_weather(2), "their days")
    theirs = SMALL | {"data": "their days"}
    request, pinned = solved(store, theirs | FLEET | RISK | FORESIGHT)
    Collection(store).pin(store.reader().current(request), "Theirs")
    saved = {"Theirs": pinned, "unpinned": solved(store, theirs | {"credit_scale": 0.8})[1]}
    return Collection(store).export(), saved


def main(out):
    os.environ["LDES_DASH_LIBRARY"] = "off"
    with TemporaryDirectory() as scratch:
        home = Path(scratch) / "home"
        in_folder = whole_folder(home, out)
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
