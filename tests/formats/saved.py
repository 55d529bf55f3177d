"""Checks that the tests of every release's fixtures share."""

import json
import shutil
import sqlite3
from contextlib import closing

from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.jobs.service import Service
from ldes_dash.persistence.workspace import Workspace
from ldes_model import Scenario
from ldes_model.study import stages


def service_on(fixtures, home):
    """Unpack a release's data folder into `home`, and open it."""
    shutil.unpack_archive(fixtures / "home.zip", home)
    with closing(sqlite3.connect(home / "jobs/cache.db")) as jobs, jobs:
        jobs.execute("UPDATE Cache SET expire_time = NULL")  # as if upgraded within the month that jobs are kept
    return Service(Workspace(home))


def holds(now, then):
    """Whether all that was saved is there, exactly. Later releases may add fields, and notes."""
    if isinstance(then, dict):
        return isinstance(now, dict) and all(key in now and holds(now[key], then[key]) for key in then)
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


def assert_whole(result, saved):
    then = dict(saved["result"])
    assert set(then.pop("notes")) <= set(result["notes"])
    saved_version = then.pop("model_version")
    if result["model_version"] != saved_version:  # today's number goes only with today's keys
        used = {stage for label in then["stages"] for stage in stages.STAGES[label].lineage(Scenario())}
        assert all(stage.version == saved["versions"].get(stage.name, 1) for stage in used)
    assert holds(result, then)


def assert_every_card_draws(view):
    for chart in CHARTS.values():
        if not chart.over:
            assert view.card(chart).title


def load_saved(fixtures, versions):
    """Read what a release gave for each of its fixtures. `versions` holds its stages' versions above 1."""
    saved = json.loads((fixtures / "saved.json").read_text())
    return {place: {name: each | {"versions": versions} for name, each in saved[place].items()} for place in saved}
