"""Takes settings' code names out of a note. A terminal needs them for its flags; a page has labelled controls."""

import re

from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Generator, Storage

SETTINGS = {**Generator.settings(), **Storage.settings(), **Scenario.settings()}
_ANY_NAME = "|".join(SETTINGS)
IN_BRACKETS = re.compile(rf" \((?:{_ANY_NAME})(?:(?:, | and | or )(?:{_ANY_NAME}))*\)")
# A name of one word, such as "years", is also plain English.
BARE = re.compile(rf"\b(?:{'|'.join(name for name in SETTINGS if '_' in name)})\b")


def without_code_names(text: str) -> str:
    """Drop each code name that follows a label in brackets, and replace any other by its label."""
    return BARE.sub(lambda found: f"“{SETTINGS[found[0]].label}”", IN_BRACKETS.sub("", text))
