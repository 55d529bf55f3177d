"""The PECD importer: joins one country's demand and capacity factors from the archive's files."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ldes_model.errors import InputError
from ldes_model.importers.pecd.archive import ADDRESS, FILES, country_code, source_credit
from ldes_model.importers.pecd.files import PecdFile, published_part
from ldes_model.importers.pecd.rows import countries_in, country_frame
from ldes_model.importers.weather.choices import NONE, Choices, Question
from ldes_model.importers.weather.hourly import Samples, build_weather
from ldes_model.inputs.settings import quoted, require_name
from ldes_model.inputs.weather import Weather
from ldes_model.progress import Tick, ignore_progress, progress_between

USUAL_PARTS = {"demand": "demand", "wind": "onshore", "solar": "solar", "offshore": "offshore"}
FIXED_BY_THE_LAYOUT = (
    "timezone",
    "stamps",
    "swapped",
    "date_order",
    "decimal",
    "step",
    "start",
    "units",
    "header_row",
    "across",
)
CLIP_TOLERANCE = 0.01  # a capacity factor that is this little outside 0 to 1 is moved inside
MAX_SERIES_NAME_LENGTH = 40


def _by_part(files: Sequence[PecdFile]) -> dict[str, PecdFile]:
    found: dict[str, PecdFile] = {}
    for file in files:
        if file.part in found:
            raise InputError(f"{found[file.part].path.name} and {file.path.name} both hold {file.part}. Give only one.")
        found[file.part] = file
    if "demand" not in found:
        raise InputError(f"PECD's file of demand is missing. Add {FILES['demand']}, from {ADDRESS}")
    return found


def _checked(samples: Samples, notes: list[str]) -> Samples:
    """Return the samples with capacity factors just outside 0 to 1 clipped. Refuse any other value out of range."""
    values = samples.frame["value"].to_numpy()
    if samples.name == "demand":
        bad = (values < 0) | np.isinf(values)
        if bad.any():
            raise InputError(f"{samples.place(bad.argmax())}: demand cannot be {values[bad][0]:g}.")
        return samples
    bad = (values < -CLIP_TOLERANCE) | (values > 1 + CLIP_TOLERANCE)
    if bad.any():
        raise InputError(f"{samples.place(bad.argmax())}: a capacity factor cannot be {values[bad][0]:g}.")
    outside = int(((values < 0) | (values > 1)).sum())
    if outside:
        notes.append(f"{samples.name}: moved {outside:,} value(s) from just outside 0 to 1 onto that range.")
    return replace(samples, frame=samples.frame.assign(value=values.clip(0, 1)))


class PecdImporter:
    """Reads one country from PECD's files, which are too large for `Importer`.

    It has the same `weather`, `picked` and `units`; the last two are filled when `weather` runs.

    Parameters
    ----------
    files : sequence of PecdFile
        The file of demand, and any of those of onshore wind, offshore wind and solar.
    choices : Choices
        `zone` is the country. Choices about times, units and layout are refused, since those are known.
    tick : callable, optional
        Is told the share of the reading that is done, from 0 to 1.
    """

    def __init__(self, files: Sequence[PecdFile], choices: Choices, tick: Tick = ignore_progress) -> None:
        for name in FIXED_BY_THE_LAYOUT:
            if getattr(choices, name) != getattr(Choices(), name):
                flag = name.replace("units", "unit").replace("_", "-")
                raise InputError(f"--{flag} does not apply to PECD's files, whose times and units are known.")
        self.files = _by_part(files)
        self.choices = choices
        self.tick = tick
        self.code = country_code(choices.zone) or self._only_country()
        self.picked: dict[str, str] = {}
        self.units: dict[str, str] = {}

    def _only_country(self) -> str:
        found = countries_in(self.files["demand"])
        if len(found) != 1:
            raise Question(f"These PECD files hold {len(found)} countries.", "zone", found)
        return found[0]

    def _wanted(self) -> dict[str, PecdFile]:
        """Return the file to read for each series, after the user's choice of `columns`."""
        parts = {name: part for name, part in USUAL_PARTS.items() if part in self.files}
        for name, text in self.choices.columns.items():
            require_name(name, "A series", MAX_SERIES_NAME_LENGTH)
            allowed = ["demand"]
            if name != "demand":
                allowed = [*(part for part in self.files if part != "demand"), NONE]
            if text.lower() not in allowed:
                raise Question(f"PECD's files have no {quoted(text)} to be {name}.", "columns", allowed, name)
            if text.lower() == NONE and name not in USUAL_PARTS:
                raise InputError(
                    f"--column leaves out {quoted(name)}, which is none of the series: {', '.join(parts)}."
                )
            parts[name] = text.lower()
        return {name: self.files[part] for name, part in parts.items() if part != NONE}

    def _no_demand(self) -> InputError:
        found = countries_in(self.files["demand"])
        if self.code in found:
            return InputError(f"PECD's demand for {self.code} is zero or empty throughout. Pick another country.")
        return InputError(f"PECD's file of demand has no country {quoted(self.code)}. It has: {', '.join(found)}.")

    def weather(self) -> Weather:
        """Read the country's series, and return the whole years that all of them cover, with PECD's credit."""
        wanted = self._wanted()
        notes = [f"{name} was not among the files." for part, name in FILES.items() if part not in self.files]
        series = {}
        for place, (name, file) in enumerate(wanted.items()):
            tick = progress_between(self.tick, place / len(wanted), (place + 1) / len(wanted))
            frame = country_frame(file, self.code, tick, notes)
            if frame.empty and name == "demand":
                raise self._no_demand()
            if frame.empty:
                notes.append(f"PECD has no {file.part} series for {self.code}.")
                continue
            series[name] = _checked(Samples(name, file.column, frame), notes)
            self.picked[name] = f"{file.part}: {file.column}"
            self.units[name] = "MW" if name == "demand" else "fraction"
        weather = build_weather(series, self.choices, False, notes)
        as_published = all(published_part(file.path) for file in wanted.values())
        return replace(weather, source=source_credit(self.code, as_published))
