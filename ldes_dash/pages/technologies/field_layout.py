"""How tables lay out a technology's fields: the common ones in columns, and the rarer ones in a few words."""

from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.wording import counted

# The fields that the form shows only once a row is opened.
FOLDED = ("min_mw", "max_mw", "min_hours", "max_hours", "charge_ratio", "outage_rate", "units", "repair_hours")
FIRST = ("name", "capex_per_kw", "fom_per_kw", "capex_per_kwh", "fom_per_kwh")


def column_fields(kind: type[Generator] | type[Storage]) -> list[str]:
    """Return the fields that get a column of their own, in order."""
    ordered = dict.fromkeys([*FIRST, *kind.settings()])
    return [field for field in ordered if field in kind.settings() and field not in FOLDED]


def folded_fields(kind: type[Generator] | type[Storage]) -> list[str]:
    """Return the rarer fields: bounds, the charging ratio and forced outages."""
    return [field for field in FOLDED if field in kind.settings()]


def _bounds_text(minimum: float, maximum: float | None, unit: str) -> str:
    if maximum is None:
        return f"at least {plain(minimum)} {unit}" if minimum else ""
    if minimum == maximum:
        return f"{plain(maximum)} {unit}"
    if minimum:
        return f"{plain(minimum)}–{plain(maximum)} {unit}"
    return f"up to {plain(maximum)} {unit}"


def folded_in_words(technology: Generator | Storage) -> list[str]:
    """Return a phrase for each of the rarer fields that is in use, as in "up to 500 MW"."""
    phrases = [_bounds_text(technology.min_mw, technology.max_mw, "MW")]
    if isinstance(technology, Storage):
        phrases.append(_bounds_text(technology.min_hours, technology.max_hours, "h"))
        if technology.charge_ratio != 1:
            phrases.append(f"charges at {plain(technology.charge_ratio)}×")
    if technology.outage_rate:
        phrases.append(f"{plain(100 * technology.outage_rate)}% forced outages")
    if isinstance(technology, Generator) and technology.units:
        phrases.append(f"{counted(technology.units, 'unit')}, {plain(technology.repair_hours)} h to repair")
    return [phrase for phrase in phrases if phrase]
