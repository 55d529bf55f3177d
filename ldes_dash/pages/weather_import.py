"""The preview of a user's weather files on the Weather data page, with the choices for how they are read."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from ldes_dash.cards.markup import render
from ldes_dash.charts import weather as weather_cards
from ldes_dash.pages.screen import Content
from ldes_dash.persistence.datasets import name_from_file
from ldes_model.errors import InputError
from ldes_model.importers.weather.choices import FILL_OUTLIERS_HINT, USE_COLUMN_HINT, Choices, Question
from ldes_model.importers.weather.per_file import LIKE, PerFile

if TYPE_CHECKING:
    from ldes_model.importers.weather.importer import Importer

PER_FILE = {name: setting for name, setting in Choices.settings().items() if isinstance(setting, PerFile)}
RARELY_PER_FILE = ("header_row", "across")
FEW_FILES = 6
# The importer's hints name the command line's flags. These name the page's fields.
FILL_HINT = f"To fill them, set {Choices.settings()['wild'].label} below."
PICK_HINT = "To use one, pick it as the column of a series."


def _picked_columns(importer: "Importer") -> dict[str, str]:
    picked = {"demand": "none", "wind": "none", "solar": "none", **importer.picked}
    for name, column in importer.choices.columns.items():
        if column == "none":
            picked[name] = "none"
    for name in importer.choices.units:  # a unit that names no series is refused, so its field must stay
        picked.setdefault(name, "none")
    return picked


def _field_asked_about(question: Question) -> str:
    """Return the name of the form field that answers the importer's question."""
    if question.series and question.choice in PER_FILE:
        return f"{question.choice}:{question.series}"
    if question.series:
        return f"{question.choice.removesuffix('s')}:{question.series}"
    return question.choice


def _open_fields(form: Mapping[str, str], asked: str | None) -> list[str]:
    """Return the form fields that the user has set, and the one being asked about."""
    answered = [field for field, value in form.items() if value not in ("", "auto")]
    return [*answered, asked or ""]


def _settings_by_file(form: Mapping[str, str], asked: str | None) -> dict[str, PerFile]:
    """Return the choices that get a column in the table of files. A rare one gets it once asked about or set."""
    in_use = {field.partition(":")[0] for field in _open_fields(form, asked)}
    return {name: setting for name, setting in PER_FILE.items() if name not in RARELY_PER_FILE or name in in_use}


def _files_with_clocks(importer: "Importer | None", form: Mapping[str, str], asked: str | None) -> dict[str, str]:
    """Return the label of each file that gets a row of choices: all if few, and any asked about or answered for."""
    files = []
    if importer:
        names = list(dict.fromkeys(table.grid.name for table in importer.tables))
        if 1 < len(names) <= FEW_FILES:
            files = names
    for field in _open_fields(form, asked):
        choice, _, file = field.partition(":")
        if choice in PER_FILE and file:
            files.append(file)
    return {file: f"All files like {file.removeprefix(LIKE)}" if file.startswith(LIKE) else file for file in files}


def import_preview(
    make_importer: "Callable[[], Importer]", form: Mapping[str, str], file_names: Sequence[str]
) -> Content:
    """Render as much of the uploaded files as could be read, with the choices that change how.

    An error or a question from the importer is shown above those choices, so that the user can answer it.
    """
    importer = None
    cards = {}
    problem: str | InputError | None = None
    asked = None
    answers: Sequence[str] = ()
    notes: Sequence[str] = ()
    try:
        importer = make_importer()
        weather = importer.weather()
        cards["understood"] = weather_cards.import_summary(weather, importer.picked, importer.units)
        cards |= {"seasons": weather_cards.seasons(weather), "droughts": weather_cards.droughts(weather)}
        warnings = [caution.text for caution in weather.cautions]
        notes = [note.replace(USE_COLUMN_HINT, PICK_HINT) for note in weather.notes if note not in warnings]
        problem = " ".join(warnings).replace(FILL_OUTLIERS_HINT, FILL_HINT)
        if FILL_HINT in problem:
            asked = "wild"
    except Question as question:
        problem = f"{question.question} {FILL_HINT}" if question.choice == "wild" else question.question
        asked = _field_asked_about(question)
        answers = question.options
    except InputError as error:
        problem = error
    picked = {}
    options = {}
    zones = []
    added = []
    if importer:
        picked = _picked_columns(importer)
        picker = importer.picker
        options = {name: list(dict.fromkeys([*picker.candidates(name), *picker.columns])) for name in picked}
        zones = picker.zones
        added = [name for name in picked if name not in picker.known_series]
    html = render(
        "import_preview",
        cards=cards,
        notes=notes,
        problem=problem,
        asked=asked,
        answers=answers,
        per_file=_settings_by_file(form, asked),
        files=_files_with_clocks(importer, form, asked),
        picked=picked,
        options=options,
        zones=zones,
        added=added,
        settings=Choices.settings(),
        usual=Choices(),
        form=form,
        name=form.get("name") or name_from_file(next(iter(file_names), "")),
    )
    return Content(html, {name: card.figure for name, card in cards.items() if card.figure})
