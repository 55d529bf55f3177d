"""Tables of the adequacy study: its headline figures, and the de-rating factors."""

from collections.abc import Mapping
from typing import Any

from ldes_model.analysis.tables.rows import Rows
from ldes_model.results.credits import Credits
from ldes_model.results.result import Result


def _with_errors(figure: str, holder: Mapping[str, Any], field: str) -> dict[str, Any]:
    errors = {"standard_error": holder[f"{field}_se"], "low": holder[f"{field}_low"], "high": holder[f"{field}_high"]}
    return {"figure": figure, "value": holder[field], **errors}


def adequacy(result: Result) -> Rows:
    """Return a row for each headline figure of the adequacy study, with its standard error and 90% interval."""
    if "adequacy" not in result:
        return []
    study: Mapping[str, Any] = result["adequacy"]
    rows = [_with_errors(field, study, field) for field in ("firm_mw_to_standard", "requirement_mw")]
    for state in ("as_is", "at_standard"):
        for field in ("lole_hours", "eue_mwh", "events_per_year"):
            rows.append(_with_errors(f"{field}_{state}", study[state], field))
    return [{"fleet": study["fleet"], **row} for row in rows]


def _by_unit(credits: Credits | None) -> dict[tuple[str, float | None], float]:
    """Return the credits by technology and duration, which is None for a generator."""
    found: dict[tuple[str, float | None], float] = {}
    for name, credit in (credits or {}).items():
        if isinstance(credit, dict):
            found |= {(name, hours): each for hours, each in zip(credit["hours"], credit["credit"], strict=True)}
        else:
            found[name, None] = credit
    return found


def derating(result: Result) -> Rows:
    """Return a row for each generator, and each storage technology and duration, with its de-rating factor and errors."""
    if "adequacy" not in result:
        return []
    evidence = result["adequacy"]["credit_evidence"]
    standard_error = _by_unit(evidence["standard_error"])
    low = _by_unit(evidence["low"])
    high = _by_unit(evidence["high"])
    return [
        {
            "technology": unit[0],
            "duration_hours": unit[1],
            "derating_factor": factor,
            "standard_error": standard_error.get(unit),
            "low": low.get(unit),
            "high": high.get(unit),
        }
        for unit, factor in _by_unit(result["adequacy"]["credits"]).items()
    ]
