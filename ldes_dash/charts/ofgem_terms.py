"""Ofgem's indicative cap-and-floor terms for LDES.

They are second-hand, from one digest of its decisions of 2025 and 2026.
"""

from collections.abc import Mapping

from ldes_model.inputs.contract import Contract

OFGEM = Contract(basis="return", floor_return=4.47, cap_return=7.48, kept=30, settle_years=5)
# As they stand in a URL. Take-up, the volume and the WACC under contract are the user's, and are left as they are.
OFGEM_TERMS: Mapping[str, str] = {
    name: Contract.settings()[name].write(getattr(OFGEM, name))
    for name in ("basis", "floor_return", "cap_return", "kept", "settle_years")
}


def are_ofgem_terms(terms: Contract) -> bool:
    """Return whether a contract's terms are Ofgem's."""
    return all(getattr(terms, name) == getattr(OFGEM, name) for name in OFGEM_TERMS)
