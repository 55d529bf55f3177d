import html
import re
from pathlib import Path
from typing import get_args, get_type_hints

import pytest
from typing_extensions import is_typeddict

from ldes_dash.cards.glossary import GLOSSARY, WORDINGS, glossed
from ldes_model import Generator, Scenario, Storage
from ldes_model.results.result import Result
from ldes_model.results.run import RUNS
from tests.glossary_page import glossary_page

PAGE = Path(__file__).parents[1] / "docs/glossary.md"


def marked(text):
    """Return each marked wording in the text, with its hover text."""
    found = re.findall(r'<dfn [^>]*data-meaning="([^"]*)">(.*?)</dfn>', glossed(text))
    return [(html.unescape(wording), html.unescape(meaning)) for meaning, wording in found]


def fields_within(hint):
    """Return the keys of every TypedDict in a type, at any depth."""
    if not is_typeddict(hint):
        return {name for part in get_args(hint) for name in fields_within(part)}
    hints = get_type_hints(hint)
    return set(hints).union(*map(fields_within, hints.values()))


def test_the_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == glossary_page(), "python -m tests.glossary_page > docs/glossary.md"


def test_the_names_given_for_terms_exist():
    known = {*Scenario.settings(), *Generator.settings(), *Storage.settings(), *fields_within(Result), *RUNS}
    given = {name for terms in GLOSSARY.values() for term in terms for name in term.fields}
    assert given <= known


def test_every_wording_is_marked_whole_with_its_own_meaning():
    for wording, term in WORDINGS:
        assert marked(f"({wording})") == [(wording, term.meaning)]


@pytest.mark.parametrize(
    ("text", "wordings"),
    [
        ("Fixed O&M and Net CONE", ["Fixed O&M", "Net CONE"]),
        ("Water values, and a water value", ["Water values"]),
        ("loss-of-load expectation (LOLE)", ["loss-of-load expectation"]),
        ("The value of lost load", ["value of lost load"]),
        ("long-duration storage at any duration", ["long-duration storage", "duration"]),
        ("Lole, eue, a net cone, Voll, a QUEUE and confirmed", []),
    ],
)
def test_a_term_is_marked_once_and_an_ordinary_word_never(text, wordings):
    assert [wording for wording, _ in marked(text)] == wordings
