"""Reads the numbers in a table of technologies, and converts them to each field's unit, in dollars."""

import re

import pandas as pd

from ldes_model.errors import InputError
from ldes_model.importers.technology_sheet.choices import EXCHANGE_RATE, SheetChoices, SheetQuestion
from ldes_model.importers.technology_sheet.columns import FIELDS, NUMBERS, Column, scaled, unit_of
from ldes_model.importers.technology_sheet.headers import is_own_header
from ldes_model.importers.technology_sheet.review import Review
from ldes_model.importers.technology_sheet.tables import Cell, Table, as_text
from ldes_model.importers.technology_sheet.units import CURRENCIES, DOLLARS, Unit, is_cost, read_unit
from ldes_model.importers.weather.choices import Question
from ldes_model.importers.weather.grid import Grid
from ldes_model.importers.weather.numbers import read_numbers
from ldes_model.inputs.settings import Bound, Number, plain, quoted

BLANKS = ("", "-", "–", "—", "--", "n/a", "na", "none", "null")
NO_BOUND = ("inf", "infinity", "∞", "unlimited", "no limit", "-1", "-1.0")
SUFFIX = re.compile(r"(?i)\s*(%|[kmg]wh?|years?|yrs?|hours?|hrs?|h)$")
CURRENCY_SIGN = re.compile(r"^[$€£]|[$€£]$")
FULL_WIDTH_MARKS = str.maketrans("．，", ".,")
RATE = Number("Exchange rate", "", 1e-6, 1000, "dollars")


class _TextGrid(Grid):
    """The cells that hold numbers as text, with a column for each field. Its errors also name the technology."""

    table: Table

    def place(self, row: int, column: str) -> str:
        return self.table.place(row, column)


def is_blank(cell: Cell, field: str) -> bool:
    """Return whether a cell means "no value": empty, a dash, "n/a" and the like, or "no limit" or -1 for a bound."""
    text = as_text(cell).lower()
    is_bound = isinstance(NUMBERS.get(field), Bound) or field in ("min_mw", "lifetime_years")
    return text in BLANKS or (is_bound and text in NO_BOUND)


def currency_named(text: str) -> str:
    """Return the code of a currency that the user gave by its code or sign."""
    if text.strip().lower() not in CURRENCIES:
        raise InputError(f"{quoted(text)} is not a known currency: {', '.join(dict.fromkeys(CURRENCIES.values()))}.")
    return CURRENCIES[text.strip().lower()]


def _filled(table: Table, field: str) -> dict[int, Cell]:
    return {row: cell for row, cell in table.cells(field).items() if not is_blank(cell, field)}


def _bare_number(text: str, field: str) -> str:
    """Convert digits of any script to ASCII, and strip any unit, or the currency sign from a cost."""
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), text).translate(FULL_WIDTH_MARKS)
    text = SUFFIX.sub("", text) or text
    return CURRENCY_SIGN.sub("", text).strip() if is_cost(field) else text


def _text_grid(table: Table, columns: list[Column]) -> Grid:
    texts = {}
    for column in columns:
        filled = _filled(table, column.field)
        typed = {row: _bare_number(cell, column.field) for row, cell in filled.items() if isinstance(cell, str)}
        texts[column.field] = [typed.get(row, "") for row in table.rows]
    cells = pd.DataFrame(texts, index=list(table.rows), dtype="str")
    grid = _TextGrid(table.source, "", cells, table.separator or "\t")
    grid.table = table
    return grid


def _cell_unit(cell: Cell) -> str:
    """Return the unit written after a cell's number, as in "28 GW", or empty text."""
    found = SUFFIX.search(as_text(cell))
    return found[1] if found else ""


def _holds_fractions(table: Table, column: Column, numbers: dict[int, float], review: Review) -> bool:
    """Return whether a column headed % really holds fractions, as a workbook stores 7% as 0.07.

    In a text file 0.07 could mean either, so InputError is raised.
    """
    cells = table.cells(column.field)
    bare = {row: number for row, number in numbers.items() if number and not _cell_unit(cells[row])}
    if unit_of(column.field) != "fraction" or read_unit(column.unit, column.field) != Unit(0.01) or not bare:
        return False
    row = min(bare, key=lambda row: bare[row])
    if bare[row] >= 1 or max(bare.values()) > 1:
        return False
    meant = f"{100 * bare[row]:g}%"
    if table.separator:
        raise InputError(
            f"{table.place(row, column.field)}: {quoted(cells[row])} may mean {bare[row]:g}% or {meant}. Give the "
            "column's unit as % or as fraction."
        )
    review.note(f"In the column {quoted(column.header)}, {bare[row]:g} is read as {meant}.")
    return True


def _exchange_rate(currency: str, choices: SheetChoices, review: Review) -> float:
    """Return the dollars for one unit of a currency. Until the user gives a rate, it is asked for and taken as 1."""
    review.currencies.add(currency)
    answer = next((rate for each, rate in choices.exchange_rates.items() if currency_named(each) == currency), "")
    if answer or currency != DOLLARS:
        text = f"Costs are in {currency}, and the model works in dollars. How many dollars is 1 {currency}?"
        review.ask(SheetQuestion(currency, EXCHANGE_RATE, text, answer))
    if not answer:
        return 1
    rate = RATE.parse(currency, answer)
    review.note(f"Costs in {currency} are converted at ${plain(rate)} for 1 {currency}.")
    return float(rate)


def _to_dollars(table: Table, row: int, column: Column, unit: Unit, choices: SheetChoices, review: Review) -> float:
    """Return the exchange rate for one cell of a cost, whose currency is in its header, in the cell, or chosen."""
    sign = CURRENCY_SIGN.search(table.text(row, column.field))
    in_cell = CURRENCIES[sign[0]] if sign else ""
    is_other_dollar = in_cell == DOLLARS and unit.currency in ("AUD", "CAD", "NZD")
    if in_cell and unit.currency not in ("", in_cell) and not is_other_dollar:
        raise InputError(f"{table.place(row, column.field)}: the cell is in {in_cell}, its column in {unit.currency}.")
    if unit.price_year:
        review.note(f"in {unit.price_year} prices, which are not adjusted for inflation.", column.header)
    currency = unit.currency or in_cell or (choices.currency and currency_named(choices.currency))
    if not currency and not is_own_header(column.header):
        review.note("Costs that name no currency are read as dollars.")
    return _exchange_rate(currency or DOLLARS, choices, review)


def _column_numbers(
    table: Table, column: Column, typed: Grid, choices: SheetChoices, review: Review
) -> dict[int, float]:
    field = column.field
    cells = _filled(table, field)
    try:
        read = read_numbers(typed, field, choices.decimal)
    except Question as question:
        raise InputError(f"{question.question} Choose the decimal mark, and read it again.") from None
    numbers = {row: float(read[row]) if isinstance(cell, str) else cell for row, cell in cells.items()}
    is_settled = table.format or any(header.casefold() == column.header.casefold() for header in choices.units)
    column_unit = "" if not is_settled and _holds_fractions(table, column, numbers, review) else column.unit
    values = {}
    for row, number in numbers.items():
        if pd.isna(number):
            raise InputError(f"{table.place(row, field)}: {quoted(cells[row])} is not a number.")
        written = _cell_unit(cells[row]) or column_unit
        unit = read_unit(written, field)
        if unit is None:
            expected = unit_of(field) or "a plain number"
            raise InputError(
                f"{table.place(row, field)}: {quoted(written)} cannot be converted. Give it as {expected}."
            )
        if unit.is_assumed and unit_of(field) not in ("", "fraction") and not is_own_header(column.header):
            review.note(f"no unit is given, so it is read as {unit_of(field)}.", column.header)
        rate = _to_dollars(table, row, column, unit, choices, review) if is_cost(field) else 1
        values[row] = scaled(number, unit.factor * rate)
        if field not in FIELDS:  # a field is checked when its technology is built
            try:
                NUMBERS[field].parse(field, values[row])
            except InputError as error:
                raise InputError(f"{table.place(row, field)}: {error}") from None
    return values


def numbers_in(table: Table, choices: SheetChoices, review: Review) -> dict[str, dict[int, float]]:
    """Return a table's numbers in the model's units, by field and row, less blanks."""
    columns = [column for column in table.columns if column.field in NUMBERS]
    typed = _text_grid(table, columns)
    return {column.field: _column_numbers(table, column, typed, choices, review) for column in columns}
