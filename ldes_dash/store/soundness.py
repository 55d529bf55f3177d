"""The check of a result that someone else sent. Whether it is true, only solving again could tell."""

from functools import cache
from typing import Any

from pydantic import ConfigDict, TypeAdapter

from ldes_dash.store.bundle import DAMAGE
from ldes_dash.store.record import Record
from ldes_model.analysis.tables import with_tables
from ldes_model.engines.limits import LIMITS
from ldes_model.results.run import CertifiedErrors


@cache
def _checker(shape: Any) -> TypeAdapter[Any]:
    """Of a list, since only then does its strictness reach the types within."""
    return TypeAdapter(list[shape], config=ConfigDict(strict=True, allow_inf_nan=False))


def _is_within_limits(errors: CertifiedErrors) -> bool:
    found: dict[str, Any] = dict(errors)
    return all(found[name] <= limit for name, limit in vars(LIMITS).items())


def is_sound(record: Record) -> bool:
    """Whether it is whole, has the declared shapes, agrees with itself, and claims a certificate."""
    try:
        summaries = record.summaries()
        result = record.result()
        if summaries is None or result is None:
            return False
        for stage in record.request.stages:
            _checker(stage.shape).validate_python([summaries[stage.label]])
        with_tables(result)
    except (*DAMAGE, AssertionError, IndexError, ZeroDivisionError):
        return False
    return all(_is_within_limits(run["certificate"]) for run in result["runs"].values())
