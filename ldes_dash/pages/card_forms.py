"""What the forms inside cards (`templates/*_form.html`) can use, besides their own card."""

from collections.abc import Mapping
from typing import Any

from ldes_dash.cards.checks import checks, usual_check
from ldes_dash.cards.ofgem import OFGEM_TERMS
from ldes_dash.cards.runs import run_names
from ldes_dash.cards.varied import offered_paths

FORM_CONTEXT: Mapping[str, Any] = {
    "ofgem_terms": OFGEM_TERMS,
    "checkable_credits": checks,
    "default_credit_to_check": usual_check,
    "offered_paths": offered_paths,
    "run_names": run_names,
}
