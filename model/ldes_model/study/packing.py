"""Serialises the stages that hold series as JSON fields plus named arrays, so that no cache needs pickle."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from ldes_model.analysis.dispatch import Dispatch
from ldes_model.arrays import Floats
from ldes_model.engines.certificate_limits import Certificate
from ldes_model.engines.problem import Mix
from ldes_model.engines.solution import Solution
from ldes_model.foresight.water_values import WaterValues
from ldes_model.inputs.intervals import Intervals

Arrays = Mapping[str, Floats]
Series = Solution | Intervals | WaterValues | Dispatch
# Released caches hold these two fields under their earlier names, so they are still written under those.
STORED_NAMES = {"soc_mwh": "level_mwh", "initial_soc_mwh": "start_mwh"}
FIELD_NAMES = {stored: name for name, stored in STORED_NAMES.items()}


def _renamed(fields: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    return {names.get(name, name): value for name, value in fields.items()}


def pack(value: Series) -> tuple[dict[str, Any], Arrays]:
    """Split a stage's value into its JSON fields and its arrays. An array's name is its path, written as JSON."""
    plain: dict[str, Any] = {"type": type(value).__name__}
    arrays = {}
    fields = {name: getattr(value, name) for name in value.__dataclass_fields__}
    for name, field in _renamed(fields, STORED_NAMES).items():
        if isinstance(field, np.ndarray):
            arrays[json.dumps([name])] = field
        elif isinstance(field, Mapping):
            plain[name] = {}
            arrays.update({json.dumps([name, key]): series for key, series in field.items()})
        elif isinstance(field, Mix | Certificate):
            plain[name] = _renamed(asdict(field), STORED_NAMES)
        else:
            plain[name] = field
    return plain, arrays


def unpack(plain: Mapping[str, Any], arrays: Arrays) -> Series:
    """Rebuild a stage's value from the two parts that `pack` returned."""
    fields = dict(plain)
    for path, series in arrays.items():
        name, *key = json.loads(path)
        fields[name] = {**fields[name], key[0]: series} if key else series
    kind = fields.pop("type")
    if kind == Dispatch.__name__:
        return Dispatch(**fields)
    if kind == WaterValues.__name__:
        return WaterValues(**fields)
    if kind == Intervals.__name__:
        fields["years"] = tuple(plain["years"])
        return Intervals(**fields)
    fields["mix"] = Mix(**_renamed(plain["mix"], FIELD_NAMES))
    fields["certificate"] = Certificate(**plain["certificate"])
    return Solution(**_renamed(fields, FIELD_NAMES))
