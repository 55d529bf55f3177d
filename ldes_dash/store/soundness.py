"""The check of a result that someone else sent, or that has lain on a disk. Whether it is true, only solving again could tell."""

from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

from pydantic import ConfigDict, TypeAdapter

from ldes_dash.store.bundle import DAMAGE, Bundle, Unreadable
from ldes_dash.store.record import Record
from ldes_model.analysis.tables import with_tables
from ldes_model.engines.limits import LIMITS
from ldes_model.results.result import every_run
from ldes_model.results.run import CertifiedErrors

# Places, since the records themselves would keep their bundle alive.
_WHOLE: WeakKeyDictionary[Bundle, list[int]] = WeakKeyDictionary()


@cache
def _checker(shape: Any) -> TypeAdapter[Any]:
    """Of a list, since only then does its strictness reach the types within."""
    return TypeAdapter(list[shape], config=ConfigDict(strict=True, allow_inf_nan=False))


def _is_within_limits(errors: CertifiedErrors) -> bool:
    found: dict[str, Any] = dict(errors)
    return all(found[name] <= limit for name, limit in vars(LIMITS).items())


def _is_whole(record: Record) -> bool:
    """Whether it has every stage, in the declared shapes, and agrees with itself."""
    try:
        summaries = record.summaries()
        result = record.result()
        if summaries is None or result is None:
            return False
        for stage in record.request.stages:
            _checker(stage.shape).validate_python([summaries[stage.label]])
        with_tables(result)
    except (*DAMAGE, AssertionError, ZeroDivisionError):
        return False
    return True


def is_sound(record: Record) -> bool:
    """Whether it is whole, and claims a certificate."""
    result = record.result() if _is_whole(record) else None
    return result is not None and all(_is_within_limits(run["certificate"]) for run in every_run(result))


def whole_records(bundle: Bundle) -> list[Record]:
    if bundle not in _WHOLE:
        _WHOLE[bundle] = [place for place, record in enumerate(bundle.readable) if _is_whole(record)]
    return [bundle.readable[place] for place in _WHOLE[bundle]]


def fault_in(bundle: Bundle) -> str | None:
    """Why some of its scenarios cannot be shown."""
    listed = len(bundle.manifest["scenarios"])
    lost = listed - len(whole_records(bundle))
    if not listed:
        return "The file holds no scenario."
    if not lost:
        return None
    cause = "Some of its results are missing or garbled."
    try:
        _ = bundle.records
    except Unreadable as error:
        cause = error.cause
    return cause if listed == 1 else f"{lost} of its {listed} scenarios cannot be shown. {cause}"
