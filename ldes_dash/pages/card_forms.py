"""What the forms inside cards (`templates/*_form.html`) can use, besides their own card."""

from collections.abc import Mapping
from typing import Any

from ldes_dash.charts.ofgem_terms import OFGEM_TERMS
from ldes_dash.charts.varied_input import offered_paths
from ldes_dash.pages.credit_checks import checkable_credits, default_credit_to_check
from ldes_dash.pages.run_labels import run_names

FORM_CONTEXT: Mapping[str, Any] = {
    "ofgem_terms": OFGEM_TERMS,
    "checkable_credits": checkable_credits,
    "default_credit_to_check": default_credit_to_check,
    "offered_paths": offered_paths,
    "run_names": run_names,
}
