"""Known technologies: in a URL, a file or the API, a name such as `ldes` supplies the fields that are left out."""

from collections.abc import Mapping
from typing import Any

from ldes_model.errors import InputError
from ldes_model.inputs.presets import PRESETS
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.sourced_storage import SOURCED_EXAMPLES
from ldes_model.inputs.technologies import Generator, Storage


def known_technologies(preset: str) -> dict[str, Generator | Storage]:
    """Return, by name, every technology that a name alone is enough to add under this preset."""
    return {**PRESETS[preset].known, **SOURCED_EXAMPLES}


def read_technology(kind: type[Generator] | type[Storage], given: Any, preset: str) -> Any:
    """Return the technology that a dict of fields describes. Anything but a dict is returned as it is.

    If the name is a known one, that technology's values fill in the fields that are left out.
    """
    if not isinstance(given, Mapping):
        return given
    name = str(given.get("name", "")).strip()
    known = PRESETS[preset].known.get(name)
    # The first release did not know these names, so a complete technology under one of them is the user's own.
    if name in SOURCED_EXAMPLES and not kind.is_complete(given):
        known = SOURCED_EXAMPLES[name]
    defaults = dict(known) if isinstance(known, kind) else {}
    try:
        return kind(**{**defaults, **given})
    except InputError as error:
        raise InputError(f"Technology {quoted(name)}: {error}") from None


def default_values(technology: Generator | Storage, preset: str) -> dict[str, Any]:
    """Return the value that `read_technology` assumes for each field of this technology, if it is left out.

    The sourced examples get only the fields' defaults here, so they are always written in full.
    """
    known = PRESETS[preset].known.get(technology.name)
    if known and type(known) is type(technology):
        return dict(known)
    return {name: field.default for name, field in type(technology).model_fields.items()}


def non_default_fields(technology: Generator | Storage, preset: str) -> dict[str, Any]:
    """Return the technology's name, and only those fields that `read_technology` needs to rebuild it."""
    defaults = default_values(technology, preset)
    return {name: value for name, value in technology if name == "name" or value != defaults[name]}
