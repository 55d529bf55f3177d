"""Group scenarios into systems. The scenarios of one system differ only in the four sliders."""

import re
from collections.abc import Sequence
from typing import Any

from ldes_dash.cards.labels import data_label, other_settings, setting_text
from ldes_dash.pages.view import View
from ldes_dash.persistence.request import Request
from ldes_model.inputs.presets import PAPER_PRESET, PRESETS
from ldes_model.inputs.scenario import SLIDERS
from ldes_model.inputs.technologies import KINDS, plain_name
from ldes_model.study.keys import content_key


def system_of(request: Request) -> str:
    """Return a key for a request's weather, and all its settings but the sliders."""
    settings = {name: value for name, value in request.scenario.plain_values().items() if name not in SLIDERS}
    return content_key([request.data.name, settings])


def _technology_phrases(view: View) -> list[str]:
    technologies: list[Any] = [each for kind in KINDS for each in getattr(view.request.scenario, kind)]
    return [
        f"{plain_name(each.name)} {setting.label_in_sentence}: {setting_text(setting, getattr(each, name))}"
        for each in technologies
        for name, setting in each.settings().items()
    ]


def _label(view: View) -> str:
    preset = [PRESETS[PAPER_PRESET].label] if view.request.scenario.preset == PAPER_PRESET else []
    return " · ".join([*preset, *other_settings(view.result()), data_label(view.result())])


def system_labels(views: Sequence[View]) -> list[str]:
    """Return a label for each system, given a view of each. Where only technologies differ, it adds their values."""
    labels = [_label(view) for view in views]
    groups = [re.sub(" · edited [^·]+(?= · )", "", label) for label in labels]
    phrases = [_technology_phrases(view) for view in views]
    distinct = []
    for label, group, own in zip(labels, groups, phrases, strict=True):
        shared = set(own).intersection(*(other for other, its in zip(phrases, groups, strict=True) if its == group))
        distinct.append(" · ".join([label, *(phrase for phrase in own if phrase not in shared)]))
    return distinct
