"""Renders the Jinja templates. They escape every value, so that a user's text is never read as HTML."""

from typing import Any

import jinja2

from ldes_dash.cards.card import number
from ldes_dash.cards.glossary import glossed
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


def render(template: str, **values: Any) -> str:
    """Render `templates/<template>.html` with these values."""
    return ENVIRONMENT.get_template(f"{template}.html").render(**values)
