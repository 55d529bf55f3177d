"""The options of a weather import, its size limits, and the error that asks the user to set an option."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from ldes_model.errors import InputError
from ldes_model.importers.weather.per_file import PerFile
from ldes_model.inputs.declared import Declared
from ldes_model.inputs.settings import Choice, Number, Setting

MAX_BYTES = 250_000_000  # all files together, unpacked
MAX_FILES = 500
MAX_OPTIONS_LISTED = 12  # options in a question's message
MAX_ZONES_LISTED = 120  # the same, in a question about zones
AUTO = ("auto", "From the file")
NONE = "none"  # as a column, it leaves a series out
FLAGS = {"columns": "column", "units": "unit"}  # the choices whose flag has another name
DATE_ORDERS = (AUTO, ("dmy", "Day, month, year"), ("mdy", "Month, day, year"), ("ymd", "Year, month, day"))
DECIMALS = (AUTO, ("point", "Point: 1,234.5"), ("comma", "Comma: 1.234,5"))
OUTLIER_ACTIONS = (("keep", "Keep, and warn"), ("fill", "Fill as gaps"))
FILL_OUTLIERS_HINT = "To fill them from the hours around, add the data again with outliers set to fill (--wild fill)."
USE_COLUMN_HINT = "To use one, say --column SERIES=COLUMN."
STEPS = (AUTO, *((str(minutes), f"{minutes} minutes") for minutes in (15, 30, 60, 120, 180)))
STAMPS = (AUTO, ("start", "The start of each step"), ("end", "The end of each step"))
SWAPPED = (AUTO, ("yes", "Yes, up to the 12th"), ("no", "No"))
ACROSS = (AUTO, ("years", "Weather years"), ("zones", "Zones or series"))
MONTHS = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
FIRST_MONTHS = (AUTO, *((str(k + 1), name) for k, name in enumerate(MONTHS)))


class Choices(Declared):
    """What the user says about the data: the flags of `ldes-dash data add` and the keywords of `read_weather`.

    By default each is inferred from the data. `read_weather` documents them all.
    """

    zone: Annotated[
        str, Setting("Zone", "The country or region to take from files that hold several; A+B sums demand.")
    ] = ""
    first_month: Annotated[str, Choice("Years start in", "July keeps each winter whole.", FIRST_MONTHS)] = "auto"
    timezone: Annotated[
        Mapping[str, str], PerFile("Time zone", "For times that state no zone: Europe/London or UTC+10, for example.")
    ] = {}
    stamps: Annotated[
        Mapping[str, str],
        PerFile("Timestamps mark", "Whether a timestamp is the start or the end of its step.", STAMPS),
    ] = {}
    swapped: Annotated[
        Mapping[str, str],
        PerFile("Day and month swapped", "A spreadsheet may swap them in dates up to the 12th.", SWAPPED),
    ] = {}
    date_order: Annotated[str, Choice("Order of dates", "How to read 01/02/2020.", DATE_ORDERS)] = "auto"
    decimal: Annotated[str, Choice("Decimal mark", "How to read 1,234.", DECIMALS)] = "auto"
    longest_gap: Annotated[
        int, Number("Longest gap to fill", "Data with a longer gap is refused.", 0, 336, "hours", whole=True)
    ] = 6
    wild: Annotated[
        str,
        Choice("Outliers", "Demand far from the hours around, and rare values that are out of range.", OUTLIER_ACTIONS),
    ] = "keep"
    step: Annotated[str, Choice("Time step", "The minutes between the rows of a file with no dates.", STEPS)] = "auto"
    start: Annotated[str, Setting("First date", "When a file with no dates starts, such as 2019-01-01.")] = ""
    header_row: Annotated[Mapping[str, str], PerFile("Header row", "Counted from 1; 0 if there is no header.")] = {}
    across: Annotated[
        Mapping[str, str], PerFile("Columns are", "Weather years or zones, where the headers do not say.", ACROSS)
    ] = {}
    # By series. A column may be a sum (A+B), a ratio (A/B), or "none".
    columns: Mapping[str, str] = {}
    # By series: kW, MW or GW for demand; fraction, %, or the capacity to divide by, for the others.
    units: Mapping[str, str] = {}


class Question(InputError):
    """An error for data that can be read in more than one way, which the user resolves by setting a choice.

    The message names the command line's flag. The upload page offers the options instead.

    Parameters
    ----------
    question : str
        What is ambiguous, in whole sentences.
    choice : str
        The field of `Choices` that answers it.
    options : sequence of str
        Likely answers.
    series : str, optional
        The series that it is about or, for a choice that is made for each file, the file.
    """

    def __init__(self, question: str, choice: str, options: Sequence[str], series: str = "") -> None:
        flag = f"--{FLAGS.get(choice, choice.replace('_', '-'))} "
        if series:
            flag += f"{series}="
        limit = MAX_ZONES_LISTED if choice == "zone" else MAX_OPTIONS_LISTED
        listed = ", ".join(options[:limit])
        if len(options) > limit:
            listed += f", and {len(options) - limit} more"
        if choice == "wild":  # it has one answer only
            super().__init__(f"{question} If so, say `ldes-dash data add {flag}{listed}`.")
        else:
            super().__init__(f"{question} Say which with `ldes-dash data add {flag}…`, such as: {listed}.")
        self.question = question
        self.choice = choice
        self.options = options
        self.series = series  # or the file, for a choice that is made for each
