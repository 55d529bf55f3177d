"""Solutions and intervals as JSON values plus named arrays, which is all that a cache has to hold."""

import json
from collections.abc import Mapping
from dataclasses import asdict, is_dataclass
from typing import Any

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.limits import Certificate
from ldes_model.engines.problem import Mix
from ldes_model.engines.solution import Solution
from ldes_model.inputs.intervals import Intervals

Arrays = Mapping[str, Floats]


def pack(value: Solution | Intervals) -> tuple[dict[str, Any], Arrays]:
    plain: dict[str, Any] = {}
    arrays = {}
    for name in value.__dataclass_fields__:
        field = getattr(value, name)
        if isinstance(field, np.ndarray):
            arrays[json.dumps([name])] = field
        elif isinstance(field, Mapping):
            plain[name] = {}
            arrays.update({json.dumps([name, key]): series for key, series in field.items()})
        else:
            plain[name] = asdict(field) if is_dataclass(field) and not isinstance(field, type) else field
    return plain, arrays


def _fields(plain: Mapping[str, Any], arrays: Arrays) -> dict[str, Any]:
    fields = dict(plain)
    for path, series in arrays.items():
        name, *key = json.loads(path)
        fields[name] = {**fields[name], key[0]: series} if key else series
    return fields


def unpack_solution(plain: Mapping[str, Any], arrays: Arrays) -> Solution:
    fields = _fields(plain, arrays)
    fields.update(mix=Mix(**plain["mix"]), certificate=Certificate(**plain["certificate"]))
    return Solution(**fields)


def unpack_intervals(plain: Mapping[str, Any], arrays: Arrays) -> Intervals:
    return Intervals(**_fields({**plain, "years": tuple(plain["years"])}, arrays))
