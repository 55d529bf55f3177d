"""Renders the templates. They escape everything, so users' text stays text."""

from typing import Any

import jinja2

from ldes_dash.cards.card import number
from ldes_dash.cards.checks import checks, usual_check
from ldes_dash.cards.glossary import glossed
from ldes_dash.cards.ofgem import OFGEM_TERMS
from ldes_dash.cards.runs import run_names
from ldes_dash.cards.varied import offered_paths
from ldes_model.inputs.settings import plain
from ldes_model.inputs.technologies import plain_name

ENVIRONMENT = jinja2.Environment(
    loader=jinja2.PackageLoader("ldes_dash"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
ENVIRONMENT.filters.update(number=number, plain_name=plain_name, plain=plain, glossed=glossed)
ENVIRONMENT.globals.update(
    ofgem_terms=OFGEM_TERMS, checks=checks, usual_check=usual_check, offered_paths=offered_paths, run_names=run_names
)


def render(template: str, **values: Any) -> str:
    return ENVIRONMENT.get_template(f"{template}.html").render(**values)
