"""Writes the results page from the declared shapes: `python -m tests.results_page > docs/results.md`."""

from typing import get_args, get_type_hints

from typing_extensions import is_typeddict

from ldes_dash.reports.markdown import markdown_table
from ldes_model.analysis.tables import TABLES
from ldes_model.results.inputs import Settings
from ldes_model.results.notes import EVIDENCE_CODES, NoteCode
from ldes_model.results.result import Result

INTRODUCTION = f"""# Results

`ldes-dash solve --json`, the HTTP API and `run_study` give the same object. A field is there once its stage is done, and
later releases may add more. The [method](method.md) defines each measure.

Besides the fields below, `tables` holds tidy rows: {", ".join(f"`{name}`" for name in TABLES)}."""

CODES = f"""A note's wording may change between releases, and its code does not. Later releases may add codes.
One note says how little the runs rest on, under the first that applies of {", ".join(f"`{code}`" for code in EVIDENCE_CODES)}.

{", ".join(f"`{code}`" for code in NoteCode)}."""


def shapes_within(hint):
    if is_typeddict(hint):
        return [] if hint is Settings else [hint]  # the usage page lists the settings
    return [shape for part in get_args(hint) for shape in shapes_within(part)]


def line_of(hint):
    """What a field's `Annotated` says, also from within a `NotRequired`."""
    return hint.__metadata__[0] if hasattr(hint, "__metadata__") else line_of(get_args(hint)[0])


def results_page():
    shapes = [Result]
    parts = [INTRODUCTION]
    for shape in shapes:  # grows as further ones are met
        rows = []
        for name, hint in get_type_hints(shape, include_extras=True).items():
            within = shapes_within(hint)
            shapes += [each for each in dict.fromkeys(within) if each not in shapes]
            rows.append([f"`{name}`", line_of(hint) + "".join(f" See *{each.__name__}*." for each in within)])
        if shape is not Result:
            parts += [f"## {shape.__name__}", shape.__doc__]
        parts.append(markdown_table(["Field", "Holds"], rows))
    parts += ["## Note codes", CODES]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(results_page(), end="")
