"""Check the integrity of results that were imported or have been stored on disk.

The checks cover completeness, types and the reported certificate. Only solving again could confirm the figures.
"""

from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

from pydantic import ConfigDict, TypeAdapter

from ldes_dash.persistence.bundle import CORRUPTION_ERRORS, Bundle, UnreadableBundle
from ldes_dash.persistence.record import StudyRecord
from ldes_model.analysis.tables import with_tables
from ldes_model.engines.certificate_limits import LIMITS
from ldes_model.results.result import every_run
from ldes_model.results.run import CertifiedErrors

# The positions of each bundle's intact records. Holding the records themselves would keep their bundle alive.
_INTACT_POSITIONS: WeakKeyDictionary[Bundle, list[int]] = WeakKeyDictionary()


@cache
def _validator(shape: Any) -> TypeAdapter[Any]:
    """Return a strict validator for a list of `shape`. Only inside a list does strictness reach the nested types."""
    return TypeAdapter(list[shape], config=ConfigDict(strict=True, allow_inf_nan=False))


def _is_within_limits(errors: CertifiedErrors) -> bool:
    found: dict[str, Any] = dict(errors)
    return all(found[name] <= limit for name, limit in vars(LIMITS).items())


def _is_intact(record: StudyRecord) -> bool:
    """Return whether a record has every stage, in the declared shapes, and its result tables can be computed."""
    try:
        summaries = record.summaries()
        result = record.result()
        if summaries is None or result is None:
            return False
        for stage in record.request.stages:
            _validator(stage.shape).validate_python([summaries[stage.label]])
        with_tables(result)
    except (*CORRUPTION_ERRORS, AssertionError, ZeroDivisionError):
        return False
    return True


def is_intact_and_certified(record: StudyRecord) -> bool:
    """Return whether a record is intact, and every run reports certificate errors within the tolerances."""
    result = record.result() if _is_intact(record) else None
    return result is not None and all(_is_within_limits(run["certificate"]) for run in every_run(result))


def _intact(bundle: Bundle) -> list[StudyRecord]:
    """Return the studies and simulations of a bundle that are intact. Each bundle is checked only once."""
    records = [*bundle.readable_records, *bundle.readable_simulations]
    if bundle not in _INTACT_POSITIONS:
        _INTACT_POSITIONS[bundle] = [position for position, record in enumerate(records) if _is_intact(record)]
    return [records[position] for position in _INTACT_POSITIONS[bundle]]


def intact_records(bundle: Bundle) -> list[StudyRecord]:
    """Return the whole studies of a bundle that are intact."""
    return [record for record in _intact(bundle) if not record.request.is_for_simulation]


def intact_simulations(bundle: Bundle) -> list[StudyRecord]:
    """Return the adequacy simulations of a bundle that are intact."""
    return [record for record in _intact(bundle) if record.request.is_for_simulation]


def describe_damage(bundle: Bundle) -> str | None:
    """Say why some of a bundle's scenarios cannot be shown, or return None if all of them can."""
    listed = len(bundle.manifest["scenarios"]) + len(bundle.listed_simulations)
    lost = listed - len(_intact(bundle))
    if not listed:
        return "The file holds no scenario."
    if not lost:
        return None
    cause = "Some of its results are missing or garbled."
    try:
        _ = bundle.records
    except UnreadableBundle as error:
        cause = error.cause
    return cause if listed == 1 else f"{lost} of its {listed} scenarios cannot be shown. {cause}"
