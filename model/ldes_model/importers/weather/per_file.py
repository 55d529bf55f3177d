"""Import choices that may differ from file to file, such as the time zone."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ldes_model.errors import InputError
from ldes_model.inputs.settings import Setting, quoted

EVERY_FILE = ""
LIKE = "like:"  # before a file's name, it takes in the files that continue it with the same columns


@dataclass(frozen=True)
class PerFile(Setting):
    """A setting with a value for each file, which is kept as a dict by file name, with "" for all other files.

    It is given as `VALUE` or `FILE=VALUE`, as a list of those, or as a dict.
    """

    options: tuple[tuple[str, str], ...] = ()  # value, and its plain name; none if any text will do

    @property
    def allowed(self) -> str:
        values = " or ".join(value for value, _ in self.options[1:]) or "one value"
        return f"{values}, for all files or as FILE=VALUE for each"

    def read(self, value: Any) -> dict[str, str]:
        if isinstance(value, Mapping):
            pairs = list(value.items())
        else:
            texts = [str(value)] if isinstance(value, str | int) else value
            pairs = [str.rpartition(text, "=")[::2] for text in texts]
        by_file = {}
        for file, given in pairs:
            text = super().read(given)
            if self.options:
                text = text.lower()
            if text in ("", "auto"):
                continue
            if self.options and text not in dict(self.options):
                raise ValueError
            by_file[str(file).strip()] = text
        return by_file

    def write(self, value: Any) -> str:
        return " ".join(f"{file}={text}".removeprefix("=") for file, text in value.items())


def _is_named(table: str, file: str) -> bool:
    """Return whether the user's `file` means this table. It may have its folder or ".gz", and means all its sheets."""
    table = table.casefold()
    bare = re.split(r"[/\\]", file.casefold())[-1].removesuffix(".gz")
    return table in (file.casefold(), bare) or table.startswith(f"{bare} (")


def explicit_choice(table: str, by_file: Mapping[str, str]) -> str:
    """Return the value that the user gave for this table by name; empty if there is none."""
    if table in by_file:
        return by_file[table]
    return next((text for file, text in by_file.items() if file and _is_named(table, file)), "")


def effective_choice(table: str, by_file: Mapping[str, str]) -> str:
    """Return the value that the user gave for this table, or else the one for all files; empty if there is neither."""
    return explicit_choice(table, by_file) or by_file.get(EVERY_FILE, "")


def require_known_files(flag: str, by_file: Mapping[str, str], tables: Collection[str]) -> None:
    """Raise an `InputError` if a per-file choice names a file that is not among the tables."""
    for file in by_file:
        if file and not any(_is_named(table, file) for table in tables):
            raise InputError(f"{flag} names {quoted(file)}, which is none of the files: {', '.join(tables)}.")
