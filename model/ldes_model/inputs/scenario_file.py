"""Reads and writes scenario files in TOML: settings at the top, then changes to the preset's technologies."""

import json
import tomllib
from pathlib import Path
from typing import Any

from ldes_model.errors import InputError
from ldes_model.inputs.derating import published_name
from ldes_model.inputs.known_technologies import default_values
from ldes_model.inputs.scenario import SLIDERS, Scenario, preset_of, preset_scenario, preset_values
from ldes_model.inputs.technologies import KINDS

SCENARIO_FORMAT = 1


def read_toml(path: str | Path) -> dict[str, Any]:
    """Return a scenario file's fields, not yet checked, without its format version."""
    try:
        content = Path(path).read_bytes()
        encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        fields = tomllib.loads(content.decode(encoding))
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}.") from None
    except ValueError as error:
        raise InputError(f"{Path(path).name} is not valid TOML in UTF-8: {error}.") from None
    if not fields:
        raise InputError(f"{Path(path).name} is empty.")
    if str(fields.pop("format", SCENARIO_FORMAT)) != str(SCENARIO_FORMAT):
        raise InputError(
            f"{Path(path).name} is in a format that this release does not know. It reads format {SCENARIO_FORMAT}."
        )
    return fields


def with_technologies(fields: dict[str, Any]) -> dict[str, Any]:
    """Return a file's fields with its technology tables merged into the preset's lists, ready for `Scenario`.

    A table such as `[stores.ldes]` changes or adds the technology of that name, and `ldes = false` removes it.
    """
    for kind in KINDS.keys() & fields.keys():
        changes = fields[kind]
        preset_names = [technology.name for technology in getattr(preset_scenario(preset_of(fields)), kind)]
        if not isinstance(changes, dict) or not all(isinstance(each, dict | bool) for each in changes.values()):
            example = preset_names[-1]
            raise InputError(
                f"Write each of the {kind} as a table, such as [{kind}.{example}], or as {example} = false."
            )
        unknown = [name for name, change in changes.items() if change is False and name not in preset_names]
        if unknown:
            raise InputError(f"'{unknown[0]}' cannot be removed: the {kind} are {', '.join(preset_names)}.")
        merged = dict.fromkeys(preset_names, True) | changes
        listed = []
        for name, change in merged.items():
            if change is True:
                listed.append({"name": name})
            elif change is not False:
                listed.append({**change, "name": name})
        fields = fields | {kind: listed}
    return fields


def scenario_toml(scenario: Scenario, data: str) -> str:
    """Return the text of a scenario file, for a scenario and the name of its data set.

    Technologies are written in full, so that the file shows everything that can be changed.
    """

    def line(name: str, value: Any) -> str:
        return f"{name} = {json.dumps(value, ensure_ascii=False)}"

    values = dict(scenario.plain_values())
    values["derating"] = published_name(scenario.derating) or values["derating"]
    defaults = preset_values(scenario.preset)
    lines = [line("format", SCENARIO_FORMAT), line("data", data)]
    for name in Scenario.settings():
        if name in SLIDERS or values[name] != defaults[name]:
            lines.append(line(name, values[name]))
    for kind in KINDS:
        kept = [technology["name"] for technology in values[kind]]
        removed = [line(t["name"], False) for t in defaults[kind] if t["name"] not in kept]
        if removed:
            lines += ["", f"[{kind}]", *removed]
        for technology in getattr(scenario, kind):
            lines += ["", f"[{kind}.{json.dumps(technology.name, ensure_ascii=False)}]"]
            left_out = default_values(technology, scenario.preset)
            for name, value in technology:
                if value is None and left_out[name] is not None:  # TOML has no null to lift the preset's bound with
                    lines.append(line(name, "none"))
                elif value is not None and name != "name":
                    lines.append(line(name, value))
    return "\n".join(lines) + "\n"
