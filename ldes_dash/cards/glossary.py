"""The glossary, which serves both the pages' hover text and `docs/glossary.md`.

After a change, write that page again with `python -m tests.glossary_page > docs/glossary.md`.
"""

import re
from typing import NamedTuple

from markupsafe import Markup, escape


class Term(NamedTuple):
    """One entry of the glossary.

    Attributes
    ----------
    name
        The term. Its plural in -s is recognised too.
    meaning
        Its definition in this model, short enough to show on hover.
    also
        Other wordings that get the same definition.
    fields
        Its names among the settings, a technology's fields or the results. Only the docs show them.
    """

    name: str
    meaning: str
    also: tuple[str, ...] = ()
    fields: tuple[str, ...] = ()


MARKETS = (
    Term(
        "price cap",
        "The highest energy price allowed. Below VOLL, it pays plant less in a shortage than its output is worth.",
        fields=("price_cap",),
    ),
    Term(
        "VOLL",
        "Value of lost load: what a MWh of power cut costs consumers.",
        also=("value of lost load",),
        fields=("voll",),
    ),
    Term("missing money", "The revenue that a price cap takes from a plant, which it needs to repay its investment."),
    Term("EOM", "Energy-only market: plants earn from energy alone.", also=("energy-only market",)),
    Term(
        "no price cap",
        "The benchmark design: an energy-only market whose price may rise to VOLL. The paper's EOM VOLL.",
        fields=("eom_voll",),
    ),
    Term(
        "cap, same mix",
        "The optimal mix, held fixed and run under the price cap. The paper's EOM PC opt. mix.",
        fields=("eom_pc_opt_mix",),
    ),
    Term(
        "cap alone",
        "What investors build under the price cap, paid for energy only. The paper's EOM PC.",
        fields=("eom_pc",),
    ),
    Term(
        "capacity market",
        "An auction that pays plants per firm MW, besides what they earn from energy under the price cap. The paper's "
        "E+CM.",
        fields=("e_cm",),
    ),
    Term("capacity price", "What the capacity market pays for a firm MW for a year.", fields=("capacity_price",)),
    Term(
        "net CONE",
        "Net cost of new entry: the reference generator's yearly fixed cost, less what it earns from energy under the "
        "price cap, per firm MW.",
        fields=("net_cone",),
    ),
    Term(
        "optimal mix",
        "What is built or kept with no price cap, which gives the lowest total cost.",
        fields=("capacity_mw", "energy_mwh"),
    ),
    Term(
        "welfare loss",
        "How much more the system costs, power cuts included, than with no price cap.",
        fields=("welfare_loss_pct",),
    ),
    Term(
        "flexible demand",
        "Demand on top of the fixed load that falls as the price rises, and reaches zero at VOLL.",
        fields=("flexible_mw",),
    ),
    Term(
        "emission intensity",
        "Grams of CO₂ per kWh of demand, averaged over the weather years. The emission limit is the most allowed.",
        also=("emission limit",),
        fields=("emission_intensity", "ei"),
    ),
    Term(
        "carbon price",
        "The price of CO₂ at which the emission limit is just met: the limit's shadow price.",
        fields=("carbon_price",),
    ),
    Term(
        "price duration curve", "For each price, the hours a year in which it is reached.", fields=("price_duration",)
    ),
)
ADEQUACY = (
    Term(
        "LOLE",
        "Loss-of-load expectation: mean hours a year in which demand is cut after all flexible demand has given way. "
        "Beside the standard it is the adequacy simulation's count; the dispatch's count spreads shortages out.",
        also=("loss-of-load expectation", "lost load"),
        fields=("lole_hours", "lost_load_hours"),
    ),
    Term(
        "EUE",
        "Expected unserved energy: demand that would pay the capped price and is not met, in MWh a year, averaged over "
        "the weather years.",
        also=("expected unserved energy", "unserved energy"),
        fields=("eue_mwh", "eue_pct"),
    ),
    Term(
        "reliability standard",
        "The simulated LOLE that a system aims not to exceed. The adequacy study finds the capacity that meets it.",
        fields=("reliability_standard",),
    ),
    Term(
        "scarcity event",
        "A spell with the price at the cap. Spells less than 24 hours apart count as one.",
        fields=("events",),
    ),
    Term("firm", "Able to deliver whenever the system is short."),
    Term(
        "capacity credit",
        "How many MW of perfectly reliable plant one more MW of a technology replaces: its reduction in unserved "
        "energy over the reference unit's.",
        fields=("credits", "credit_curves", "credit_scale"),
    ),
    Term(
        "de-rating factor",
        "The share of a plant's MW that a capacity market counts as firm: Great Britain's name for the capacity "
        "credit. A de-rating table gives it for storage by duration.",
        also=("de-rating",),
        fields=("derating",),
    ),
    Term(
        "EFC",
        "Equivalent firm capacity: the MW of perfectly reliable plant that would do as much for reliability as a "
        "resource does. Per MW added, it is the capacity credit.",
        also=("equivalent firm capacity",),
        fields=("credits",),
    ),
    Term(
        "ELCC",
        "Effective load-carrying capability: the extra demand that a resource lets the system serve as reliably as "
        "before. The capacity credit here is a marginal ELCC, measured on unserved energy against the reference unit.",
        also=("effective load-carrying capability",),
        fields=("credits",),
    ),
    Term(
        "reference unit",
        "A MW of the reference generator that never fails. Capacity credits are measured against it.",
        fields=("reference",),
    ),
    Term(
        "accreditation",
        "The rule by which a capacity market gives each technology its capacity credit.",
        fields=("accreditation",),
    ),
    Term(
        "re-accreditation",
        "Measuring capacity credits again on the mix that the capacity market built, and holding the auction again.",
        fields=("reaccredit", "reaccreditation"),
    ),
    Term(
        "Algorithm 1",
        "The paper's way to a capacity credit: add a sliver of a technology and see how much less goes unserved.",
        fields=("credit_method", "credit_step"),
    ),
    Term(
        "bootstrap interval",
        "Holds 90% of the figures found when the weather years are resampled at random, with the mix unchanged.",
        also=("90% interval",),
        fields=("low", "high"),
    ),
)
TECHNOLOGIES = (
    Term(
        "LDES",
        "Long-duration energy storage: cheap to make large, dear per MW, and lossy. "
        "The paper's costs are like hydrogen's.",
        also=("long-duration energy storage", "long-duration storage"),
    ),
    Term("CCS", "Carbon capture and storage, here of 90% of a gas plant's CO₂."),
    Term(
        "selected storage",
        "The storage technology that the charts show, and that a contract applies to.",
        fields=("follow_store", "long_store"),
    ),
    Term(
        "duration",
        "How many hours full storage can deliver at full power.",
        fields=("duration_hours", "min_hours", "max_hours"),
    ),
    Term(
        "state of charge",
        "The energy that storage holds, in MWh or as a share of its energy capacity.",
        fields=("level_mwh", "daily_level_pct"),
    ),
    Term(
        "capex",
        "Capital expenditure: the overnight cost of building, which is repaid over the lifetime at the WACC.",
        fields=("capex_per_kw", "capex_per_kwh"),
    ),
    Term(
        "fixed O&M",
        "Fixed operation and maintenance: the yearly cost of keeping capacity, however much it runs.",
        fields=("fom_per_kw", "fom_per_kwh"),
    ),
    Term(
        "variable cost",
        "The cost of fuel and wear for each MWh generated or discharged, before any carbon price.",
        fields=("variable_cost",),
    ),
    Term(
        "WACC",
        "Weighted average cost of capital: the yearly rate of return at which capex is repaid.",
        also=("cost of capital",),
        fields=("wacc",),
    ),
    Term(
        "forced outage rate",
        "The share of capacity that is out through failures, on average. Capacity is scaled down by it, unless a "
        "generator has units, whose outages are then sampled.",
        also=("forced outage",),
        fields=("outage_rate", "units", "repair_hours"),
    ),
)
RISK = (
    Term(
        "risk-neutral",
        "Valuing uncertain revenue at its mean, as the paper's investors do.",
    ),
    Term(
        "risk aversion",
        "The weight that an investor puts on its own worst years (their CVaR); the rest is on the mean.",
        also=("risk-averse", "aversion"),
        fields=("risk_aversion", "hedged"),
    ),
    Term(
        "CVaR",
        "Conditional value at risk: a technology's mean revenue over a set share of weather years, its worst.",
        also=("conditional value at risk",),
        fields=("risk_tail",),
    ),
    Term(
        "investor's horizon",
        "The number of years over which an investor averages revenue before weighing its worst outcomes. At 1, one "
        "weather year stands for a whole life.",
        also=("a horizon",),
        fields=("risk_years",),
    ),
    Term(
        "certainty equivalent",
        "The sure yearly sum that an investor would take for its uncertain revenue: a weighted average of the mean and "
        "the CVaR. Investors build until it equals their fixed cost.",
    ),
    Term(
        "implied cost of capital",
        "The WACC at which a technology's yearly cost would rise by the gap between its mean revenue and its certainty "
        "equivalent.",
    ),
    Term(
        "cap and floor",
        "A contract that tops up the revenue of storage to a floor, and takes back part of what passes a revenue cap.",
        also=("cap-and-floor",),
        fields=("contract",),
    ),
    Term(
        "revenue cap",
        "The revenue above which contracted storage shares its earnings with consumers. It does not limit any price.",
        fields=("cap_return", "cap_share"),
    ),
    Term(
        "take-up",
        "How much capacity holds a contract. A voluntary one is signed only if that pays; an imposed one is held regardless.",
        fields=("take_up", "contract_mw", "signed_mw"),
    ),
    Term(
        "additional kW",
        "Capacity that is built with a contract and would not be without it. Payments to the rest are a windfall.",
        fields=("additional_mw",),
    ),
)
FORESIGHT = (
    Term(
        "perfect foresight",
        "Operators know all the weather to come: the whole year in the paper's runs, and the whole record where it is "
        "compared with a look-ahead.",
        fields=("perfect",),
    ),
    Term(
        "look-ahead",
        "How many hours ahead operators see the weather. Each day they plan that far and carry out the first day: a "
        "rolling horizon.",
        also=("rolling horizon",),
        fields=("look_ahead_hours",),
    ),
    Term(
        "water value",
        "What a stored MWh is worth if kept beyond the look-ahead, by date, weather and state of charge. The term "
        "comes from hydro reservoirs.",
        fields=("water_values",),
    ),
)
GLOSSARY = {
    "Markets and prices": MARKETS,
    "Adequacy and capacity credits": ADEQUACY,
    "Technologies and costs": TECHNOLOGIES,
    "Risk and contracts": RISK,
    "Foresight": FORESIGHT,
}


def _pattern(wording: str) -> str:
    """Return a pattern for a wording in escaped text. Acronyms match in case, so no ordinary word passes for one."""
    words = []
    for word in wording.split():
        is_acronym = sum(map(str.isupper, word)) > 1
        literal = re.escape(str(escape(word)))
        words.append(literal if is_acronym else f"(?i:{literal})")
    return " ".join(words)


# The longest comes first, so that "de-rating factor" is marked whole. Each has its own group in TERM_PATTERN.
WORDINGS = sorted(
    ((wording, term) for terms in GLOSSARY.values() for term in terms for wording in (term.name, *term.also)),
    key=lambda pair: -len(pair[0]),
)
TERM_PATTERN = re.compile(rf"\b(?:{'|'.join(f'({_pattern(wording)})' for wording, _ in WORDINGS)})s?\b")
NEGATIVE_SUM = re.compile(r"−[$£][\d,.]+")  # a browser would break the line after its sign


def glossed(text: str) -> Markup:
    """Escape text as HTML, and mark the first use of each glossary term so that it is explained on hover."""
    seen: set[Term] = set()

    def mark(found: re.Match[str]) -> str:
        assert found.lastindex is not None
        _, term = WORDINGS[found.lastindex - 1]
        if term in seen:
            return found[0]
        seen.add(term)
        return f'<dfn tabindex="0" data-meaning="{escape(term.meaning)}">{found[0]}</dfn>'

    marked = TERM_PATTERN.sub(mark, str(escape(text)))
    return Markup(NEGATIVE_SUM.sub(r'<span class="unbroken">\g<0></span>', marked))
