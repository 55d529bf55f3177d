"""Takes settings' code names out of a note or an error. A terminal needs them for its flags; a page has labelled controls."""

import re
from collections.abc import Collection

from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Generator, Storage

SETTINGS = {**Generator.settings(), **Storage.settings(), **Scenario.settings()}
_ANY_NAME = "|".join(SETTINGS)
IN_BRACKETS = re.compile(rf" \((?:{_ANY_NAME})(?:(?:, | and | or )(?:{_ANY_NAME}))*\)")
# A name of one word, such as "years", is also plain English.
BARE = re.compile(rf"\b(?:{'|'.join(name for name in SETTINGS if '_' in name)})\b")
# In an error, a code name follows its label, and may be a display option's or a technology's, as in "ldes.wacc".
AFTER_LABEL = re.compile(r" \(((?:[^().]+\.)?[a-z_]+(?:, [a-z_]+)*)\)")


def error_for_page(message: str, options: Collection[str] = (), typed: Collection[str] = ()) -> str:
    """Drop the code names that follow labels in an error. What it quotes of the user's own text stays as it is.

    `options` are further code names, besides the settings'. Those in `typed` are kept, since the user wrote them.
    """

    def shown(found: re.Match[str]) -> str:
        names = found[1].rpartition(".")[2].split(", ")
        is_code = all(name in SETTINGS or name in options for name in names)
        return "" if is_code and not any(name in typed for name in names) else found[0]

    return AFTER_LABEL.sub(shown, message)


def without_code_names(text: str) -> str:
    """Drop each code name that follows a label in brackets, and replace any other by its label."""
    return BARE.sub(lambda found: f"“{SETTINGS[found[0]].label}”", IN_BRACKETS.sub("", text))
