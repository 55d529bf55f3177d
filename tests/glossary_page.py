"""Writes the glossary page from the pages' hover text: `python -m tests.glossary_page > docs/glossary.md`."""

from ldes_dash.cards.glossary import GLOSSARY, Term
from ldes_dash.reports.markdown import markdown_table

INTRODUCTION = """# Glossary

The dashboard shows these definitions when you hover over a dotted word. The [method](method.md) gives the formulas.
The last column has the term's names in [settings and technologies](usage.md) or in [results](results.md)."""


def row_of(term: Term) -> list[str]:
    wordings = ", ".join([f"**{term.name}**", *term.also])
    return [wordings, term.meaning, ", ".join(f"`{name}`" for name in term.fields)]


def glossary_page() -> str:
    parts = [INTRODUCTION]
    for heading, terms in GLOSSARY.items():
        parts += [f"## {heading}", markdown_table(["Term", "Meaning", "Names"], map(row_of, terms))]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(glossary_page(), end="")
