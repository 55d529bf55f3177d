"""What a user can say about their files, and how an import asks for it."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from ldes_model.errors import InputError
from ldes_model.inputs.declared import Declared
from ldes_model.inputs.files.per_file import PerFile
from ldes_model.inputs.settings import Choice, Number, Setting

MOST_BYTES = 250_000_000  # all files together, unpacked
MOST_YEARS = 500
MOST_FILES = 500
MOST_LISTED = 12  # options in a question's message
MOST_ZONES_LISTED = 120
AUTO = ("auto", "From the file")
NONE = "none"
FLAGS = {"columns": "column", "units": "unit"}
DATE_ORDERS = (AUTO, ("dmy", "Day, month, year"), ("mdy", "Month, day, year"), ("ymd", "Year, month, day"))
DECIMALS = (AUTO, ("point", "Point: 1,234.5"), ("comma", "Comma: 1.234,5"))
WILD = (("keep", "Keep, and warn"), ("fill", "Fill from the hours around"))
FILL_OFFER = "To fill them from the hours around, add the data again with wild hours set to fill (--wild fill)."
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
    zone: Annotated[
        str, Setting("Zone", "The country or region to take from files that hold several; A+B sums demand.")
    ] = ""
    first_month: Annotated[str, Choice("Years start in", "July keeps each winter whole.", FIRST_MONTHS)] = "auto"
    timezone: Annotated[
        Mapping[str, str], PerFile("Time zone", "Of times that state none, such as Europe/London or UTC+10.")
    ] = {}
    stamps: Annotated[Mapping[str, str], PerFile("Times mark", "Which end of its step a time is.", STAMPS)] = {}
    swapped: Annotated[
        Mapping[str, str], PerFile("Day and month swapped", "As a spreadsheet may leave them.", SWAPPED)
    ] = {}
    date_order: Annotated[str, Choice("Order of dates", "How to read 01/02/2020.", DATE_ORDERS)] = "auto"
    decimal: Annotated[str, Choice("Decimal mark", "How to read 1,234.", DECIMALS)] = "auto"
    longest_gap: Annotated[
        int, Number("Longest gap to fill", "Longer ones are refused.", 0, 336, "hours", whole=True)
    ] = 6
    wild: Annotated[str, Choice("Wild hours", "Of demand that is zero, or far from its neighbours.", WILD)] = "keep"
    step: Annotated[str, Choice("Step", "Between the rows of a file with no dates.", STEPS)] = "auto"
    start: Annotated[str, Setting("First date", "Of a file with no dates, such as 2019-01-01.")] = ""
    header_row: Annotated[Mapping[str, str], PerFile("Header's row", "Counted from 1; 0 if there is no header.")] = {}
    across: Annotated[Mapping[str, str], PerFile("Columns are", "Where their headers do not say.", ACROSS)] = {}
    # By series. A column may be a sum (A+B), a ratio (A/B), or "none".
    columns: Mapping[str, str] = {}
    # By series: kW, MW or GW for demand; fraction, %, or the capacity to divide by, for the others.
    units: Mapping[str, str] = {}


class Question(InputError):
    """The files can be read in more than one way. The message names the flag; a page can offer the options."""

    def __init__(self, question: str, choice: str, options: Sequence[str], series: str = "") -> None:
        flag = f"--{FLAGS.get(choice, choice.replace('_', '-'))} "
        if series:
            flag += f"{series}="
        most = MOST_ZONES_LISTED if choice == "zone" else MOST_LISTED
        listed = ", ".join(options[:most])
        if len(options) > most:
            listed += f", and {len(options) - most} more"
        super().__init__(f"{question} Say which with `ldes-dash data add {flag}…`, such as: {listed}.")
        self.question = question
        self.choice = choice
        self.options = options
        self.series = series  # or the file, for a choice that is made for each
