"""The entry points for reading weather data: `read_weather` for Python, and `importer_for` for the command line."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.pecd.country import PecdImporter
from ldes_model.importers.pecd.files import pecd_files
from ldes_model.importers.weather.choices import Choices, Question
from ldes_model.importers.weather.frames import from_frame
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.importer import Importer
from ldes_model.importers.weather.unpack import File, Unpacker
from ldes_model.inputs.weather import Weather

Source: TypeAlias = str | PathLike[str] | pd.DataFrame | pd.Series


def _require_source(source: object, position: int) -> None:
    if isinstance(source, str | PathLike | pd.DataFrame | pd.Series):
        return
    kind = "None" if source is None else f"of type {type(source).__name__}"
    hint = ""
    if isinstance(source, dict):
        hint = " For a dict of columns, give pandas.DataFrame(columns)."
    elif isinstance(source, list | tuple):
        hint = " Give several sources as separate arguments: read_weather(*sources)."
    raise InputError(
        f"Weather is read from paths, pandas DataFrames and named Series, but argument {position} is {kind}.{hint}"
    )


def _files_and_frames(sources: Sequence[Source]) -> list[File | Grid]:
    """Unpack the paths and convert the frames, in the order given. The frames are named frame1, frame2 and so on."""
    unpacker = Unpacker()
    opened: list[File | Grid] = []
    frames = 0
    for source in sources:
        if isinstance(source, pd.DataFrame | pd.Series):
            frames += 1
            # One word, since a zone called "1" would be found in the name "frame 1".
            opened.append(from_frame(f"frame{frames}", source))
        else:
            opened += unpacker.from_path(Path(source))
    return opened


def importer_for(sources: Sequence[Source], choices: Choices) -> Importer | PecdImporter:
    """Return the importer that suits these paths and frames: the one for PECD's files, or else the general one.

    PECD's files are looked for first, since they are over the size limit of the general importer.
    """
    for position, source in enumerate(sources, 1):
        _require_source(source, position)
    paths = [Path(source) for source in sources if isinstance(source, str | PathLike)]
    if files := pecd_files(paths):
        if len(paths) < len(sources):
            raise InputError("PECD's files are read on their own, and cannot be joined with a DataFrame or a Series.")
        return PecdImporter(files, choices)
    return Importer(_files_and_frames(sources), choices)


def read_weather(*sources: Source, **choices: Any) -> Weather:
    """Read demand and capacity factors from files or pandas objects, and join them into whole years of hours.

    The plainest table has the columns ``time``, ``demand`` (MW), ``wind`` and ``solar`` (capacity factors from 0 to
    1). Only demand is required. Sources are joined on time in UTC, and those that continue each other are put end to
    end. Steps shorter than an hour are averaged, steps of two or three hours are held, short gaps are filled and
    partial years are dropped.

    The keyword arguments are the choices of ``ldes-dash data add``. Each is needed only where the data leaves it open.
    Those marked "per source" take one value for all sources, or a dict by file name in which ``""`` stands for the
    rest. DataFrames and Series are named ``"frame1"``, ``"frame2"`` and so on, in the order given. For
    `timezone`, `stamps` and `swapped`, the key ``"like:FILE"`` also covers the files that continue FILE with the same
    columns, such as the other months of a year.

    Parameters
    ----------
    *sources : str, path, pandas.DataFrame or pandas.Series
        Any mix of files (CSV, TSV, xlsx or Parquet, also in gzip or zip), folders, DataFrames and named Series.
        A frame's times are in its index or in a column, with or without a time zone. A Series' name is its header.
        The files of ENTSO-E's Pan-European Climatic Database (PECD) are recognised, and are read on their own.
    columns : dict of str to str, optional
        The column of each series, such as ``{"wind": "onshore"}``: a header, a source's name, ``"SOURCE:HEADER"``,
        a sum ``"A+B"``, a ratio ``"A/B"``, or ``"none"`` to leave the series out. A series may have any name.
        By default the headers decide.
    units : dict of str to str, optional
        The unit of each series. For demand: ``"kW"``, ``"MW"`` or ``"GW"``, or ``"kWh"``, ``"MWh"`` or ``"GWh"`` for
        each step. For the others: ``"fraction"``, ``"%"``, or the installed capacity to divide by, such as
        ``"2000"``. By default the unit is the one that the data states, or else MW and fractions. A cell that states
        another unit than its column is converted.
    zone : str, optional
        The country or region to take from data that holds several, such as ``"DE"``. ``"A+B"`` sums the demand of
        two zones, and ``"GB,UK"`` gives the names that different sources use for one.
    first_month : int or "auto", default "auto"
        The month in which each weather year starts, from 1 to 12; 7 (July) keeps each winter whole.
        By default it is the first month, from January on, that gives a whole year.
    longest_gap : int, default 6
        The longest gap to fill, in hours, from 0 to 336. A longer gap is refused.
    wild : {"keep", "fill"}, default "keep"
        What to do with outliers in demand (hours near zero, or far from the hours around them): keep them with a
        caution, or fill them as gaps. ``"fill"`` also makes gaps of up to 1% of any series' values that are out of
        range, which are otherwise refused. Capacity factors within 0.02 of the range from 0 to 1 are always clipped.
    timezone : str or dict, optional
        Per source: the time zone of times that carry no offset, such as ``"Europe/London"`` or ``"UTC+10"``.
        By default it is read from the header or from the clock changes in the data, and is otherwise UTC.
    stamps : {"auto", "start", "end"} or dict, default "auto"
        Per source: whether a timestamp marks the start or the end of its step.
    swapped : {"auto", "yes", "no"} or dict, default "auto"
        Per source: whether day and month are swapped up to the 12th, as a spreadsheet may leave them.
    header_row : int or dict, optional
        Per source: the header's row, counted from 1, or 0 for no header. It applies only to text files and workbooks.
        In a dict, give the number as text.
    across : {"auto", "years", "zones"} or dict, default "auto"
        Per source: whether columns whose headers do not say are weather years or zones.
    date_order : {"auto", "dmy", "mdy", "ymd"}, default "auto"
        The order of day, month and year in a date such as 01/02/2020.
    decimal : {"auto", "point", "comma"}, default "auto"
        The decimal mark of numbers that are written as text.
    step : {"auto", 15, 30, 60, 120, 180}, default "auto"
        The minutes between the rows of a source with no dates. By default it is inferred from the daily cycle.
    start : str, optional
        The first date of a source with no dates, such as ``"2019-01-01"``. By default its rows are taken as years
        from 1 January, numbered from 1.

    Returns
    -------
    Weather
        Hourly demand in MW (``demand_mw``) and capacity factors from 0 to 1 (``availability``), for whole years.
        Its ``notes`` list whatever was filled, clipped, left out or assumed, and its ``cautions`` any kept outliers.

    Raises
    ------
    InputError
        If a source is not a path, a DataFrame or a named Series, or is empty or unreadable; if a choice is not
        allowed, or names a series or file that is not there; if a value is out of range; if a gap is too long; if no
        whole year is covered by every series; or if the data can be read in more than one way. The message names the
        cause and, for a bad value, its row and column. A frame's rows are counted from 0, as by ``iloc``.

    Notes
    -----
    Whatever the source, demand is rounded to 6 decimals and capacity factors to 9, so that the same numbers in another
    unit or step make the same data set.

    Examples
    --------
    >>> import pandas as pd
    >>> from ldes_model import read_weather
    >>> hours = pd.date_range("2021-01-01", periods=8760, freq="h", tz="UTC")
    >>> table = pd.DataFrame({"load": 30.5, "wind": 0.35}, index=hours)
    >>> table.loc["2021-06-01 12:00", "wind"] = None
    >>> weather = read_weather(table, units={"demand": "GW"})
    >>> weather.years, list(weather.availability)
    ((2021,), ['wind'])
    >>> float(weather.demand_mw.max())
    30500.0
    >>> weather.notes
    ('wind: filled 1 missing hour(s) in 1 gap(s), the longest 1 h.',)
    """
    try:
        return importer_for(sources, Choices(**choices)).weather()
    except Question as question:  # its message names only the command line's flag
        answer = f"{{{question.series!r}: ...}}" if question.series else "..."
        question.add_note(f"In Python, give read_weather(..., {question.choice}={answer}).")
        raise
