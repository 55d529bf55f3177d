"""Writes docs/api.md from the docstrings of the public names: `python -m tests.api_page > docs/api.md`.

A class's public members are those that its docstring lists under Attributes and Methods.
"""

import inspect
import re
import textwrap
from typing import Any, NamedTuple

import ldes_dash
import ldes_model

INTRODUCTION = """\
# Python API

These are all the public names of `ldes_model` and `ldes_dash`. Anything else may change between releases. `help()` shows
the same text, and the tests run every example. [Results](results.md) describes what a study returns. A capacity credit is
also known as a de-rating factor, equivalent firm capacity (EFC) or marginal ELCC.

This page is generated from the docstrings, by `python -m tests.api_page > docs/api.md`."""
FIRST = ("run_study", "compare_studies", "run_dispatch", "Scenario", "Generator", "Storage", "Weather", "read_weather")
MEMBER_SECTIONS = ("Attributes", "Methods")
LIST_SECTIONS = ("Parameters", "Other Parameters", "Returns", "Raises", *MEMBER_SECTIONS)


class Entry(NamedTuple):
    """One item in a numpydoc section, such as a parameter."""

    name: str
    kind: str
    text: str


class Public(NamedTuple):
    """A public name, such as `Scenario` or `Scenario.replace`, and the object that it names."""

    name: str
    value: Any

    @property
    def docstring(self) -> str:
        return inspect.cleandoc(self.value.__doc__ or "")

    @property
    def sections(self) -> dict[str, str]:
        """The docstring's numpydoc sections by title. The text before the first has an empty title."""
        opening, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", self.docstring, flags=re.MULTILINE)
        return {title: text.strip("\n") for title, text in zip(["", *parts[::2]], [opening, *parts[1::2]], strict=True)}

    def entries(self, title: str) -> list[Entry]:
        found = []
        for heading, text in re.findall(r"^(\S.*)\n?((?:(?: .*)?\n| .*)*)", self.sections.get(title, ""), re.MULTILINE):
            name, _, kind = heading.partition(" : ")
            found.append(Entry(name, kind, " ".join(text.split())))
        return found

    @property
    def is_callable(self) -> bool:
        """Whether it has parameters of its own to describe, which a property or an error has not."""
        return callable(self.value) and not (inspect.isclass(self.value) and issubclass(self.value, Exception))

    @property
    def parameters(self) -> list[inspect.Parameter]:
        found = inspect.signature(self.value).parameters.values() if self.is_callable else ()
        return [each.replace(annotation=each.empty) for each in found if each.name != "self"]

    @property
    def members(self) -> list["Public"]:
        names = [entry.name for title in MEMBER_SECTIONS for entry in self.entries(title)]
        return [Public(f"{self.name}.{name}", getattr(self.value, name)) for name in names]


def top_level_names() -> list[Public]:
    """Return the public names of both packages, in the order of the page."""
    others = sorted(set(ldes_model.__all__) - set(FIRST), key=lambda name: (name.endswith("Error"), name))
    names = [Public(name, getattr(ldes_model, name)) for name in (*FIRST, *others)]
    return [*names, Public("ldes_dash.dashboard_cache", ldes_dash.dashboard_cache)]


def public_names() -> list[Public]:
    """Return every public name, each class followed by its members."""
    return [each for name in top_level_names() for each in (name, *name.members)]


def _escaped(text: str) -> str:
    """Keep Markdown from reading dollars as maths, or stars as emphasis, outside code spans."""
    parts = text.replace("``", "`").split("`")
    parts[::2] = [re.sub(r"([$*])", r"\\\1", part) for part in parts[::2]]
    return "`".join(parts)


def _list_item(entry: Entry) -> str:
    kind = f" ({entry.kind})" if entry.kind else ""
    return _escaped(f"- `{entry.name}`{kind}: {entry.text}")


def _signature(public: Public) -> str:
    call = public.name + str(inspect.Signature(public.parameters)).replace("Ellipsis", "...")
    return "```python\n" + textwrap.fill(call, 100, subsequent_indent="    ", break_on_hyphens=False) + "\n```"


def _section(public: Public, heading: str) -> list[str]:
    parts = [f"{heading} `{public.name}`"]
    if public.is_callable:
        parts.append(_signature(public))
    for title, text in public.sections.items():
        if title in MEMBER_SECTIONS:  # each member has a section of its own
            continue
        if title:
            parts.append(f"**{title}**")
        if title == "Examples":
            parts.append(f"```pycon\n{text}\n```")
        elif title in LIST_SECTIONS:
            parts.append("\n".join(map(_list_item, public.entries(title))))
        else:
            parts.append(_escaped(text))
    return parts


def _contents(names: list[Public]) -> str:
    rows = ["| Name | Summary |", "| --- | --- |"]
    for public in names:
        anchor = public.name.lower().replace(".", "")
        rows.append(f"| [`{public.name}`](#{anchor}) | {_escaped(public.docstring.splitlines()[0])} |")
    return "\n".join(rows)


def api_page() -> str:
    names = top_level_names()
    parts = [INTRODUCTION, _contents(names)]
    for public in names:
        parts += _section(public, "##")
        for member in public.members:
            parts += _section(member, "###")
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(api_page(), end="")
