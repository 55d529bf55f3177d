"""How a known name stands for a technology's values, in links, files and the API."""

from collections.abc import Mapping
from typing import Any

from ldes_model.errors import InputError
from ldes_model.inputs.presets import PRESETS
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.sourced_stores import SOURCED_EXAMPLES
from ldes_model.inputs.technologies import Generator, Storage


def on_offer(preset: str) -> dict[str, Generator | Storage]:
    """Every technology that can be had by its name alone."""
    return {**PRESETS[preset].known, **SOURCED_EXAMPLES}


def read_technology(kind: type[Generator] | type[Storage], given: Any, preset: str) -> Any:
    """A known name brings its own values for whatever is left out."""
    if not isinstance(given, Mapping):
        return given
    name = str(given.get("name", "")).strip()
    known = PRESETS[preset].known.get(name)
    # The first release did not know these names, so a complete technology under one of them is the user's own.
    if name in SOURCED_EXAMPLES and not kind.is_complete(given):
        known = SOURCED_EXAMPLES[name]
    usual = dict(known) if isinstance(known, kind) else {}
    try:
        return kind(**{**usual, **given})
    except InputError as error:
        raise InputError(f"Technology {quoted(name)}: {error}") from None


def left_out_values(technology: Generator | Storage, preset: str) -> dict[str, Any]:
    """What `read_technology` takes for each field that is not written. The sourced examples are written in full."""
    known = PRESETS[preset].known.get(technology.name)
    if known and type(known) is type(technology):
        return dict(known)
    return {name: field.default for name, field in type(technology).model_fields.items()}


def briefly(technology: Generator | Storage, preset: str) -> dict[str, Any]:
    """The least that `read_technology` needs to make it again."""
    usual = left_out_values(technology, preset)
    return {name: value for name, value in technology if name == "name" or value != usual[name]}
