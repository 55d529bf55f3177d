"""Terms that a page explains on hover."""

import re

from markupsafe import Markup, escape

GLOSSARY = {
    "LDES": "Long-duration energy storage: cheap to make large, dear per MW, and lossy. The paper's costs are like hydrogen's.",
    "VOLL": "Value of lost load: what a MWh of power cut costs consumers.",
    "net CONE": "Net cost of new entry: a plant's yearly fixed cost, less what it earns from energy.",
    "missing money": "The revenue that a price cap takes from a plant, which it needs to repay its investment.",
    "capacity market": "An auction that pays plants for being there, per firm MW, besides what they earn from energy.",
    "capacity price": "What the capacity market pays for a firm MW for a year.",
    "capacity credit": "How many MW of perfectly reliable plant one more MW of a technology replaces.",
    "firm": "Able to deliver whenever the system is short.",
    "welfare loss": "How much more the system costs, power cuts included, than with no price cap.",
    "unserved energy": "Demand that would pay the capped price and is not met.",
    "best mix": "What is built or kept with no price cap, which gives the lowest total cost.",
    "duration": "How many hours a full store can deliver at full power.",
    "CCS": "Carbon capture and storage, here of 90% of a gas plant's CO₂.",
    "de-rating": "Counting a plant's MW as less than firm, by a fixed table.",
    "EOM": "Energy-only market: plants earn from energy alone. PC marks a price cap.",
    "E+CM": "An energy market with a price cap, plus a capacity market.",
    "range": "Holds 90% of the figures found when the weather years are drawn again at random, with the mix unchanged.",
    "lost load": "Hours in which demand is cut after all flexible demand has given way.",
    "cap and floor": "A contract that tops a store's revenue up to a floor, and takes back part of what passes a cap.",
    "aversion": "The weight that an investor puts on its own worst years; the rest is on the mean.",
    "scarcity event": "A spell with the price at the cap.",
    "Algorithm 1": "The paper's way to a credit: add a sliver of a technology and see how much less goes unserved.",
}
TERMS = re.compile(rf"\b({'|'.join(map(re.escape, GLOSSARY))})(?:s\b|\b)", re.IGNORECASE)
MEANINGS = {term.lower(): meaning for term, meaning in GLOSSARY.items()}


NEGATIVE_SUM = re.compile(r"−[$£][\d,.]+")  # a browser would break the line after its sign


def glossed(text: str) -> Markup:
    """The text, escaped, with the first use of each term marked."""
    seen: set[str] = set()

    def mark(found: re.Match[str]) -> str:
        term = found[1].lower()
        if term in seen or term not in MEANINGS:
            return found[0]
        seen.add(term)
        return f'<dfn tabindex="0" data-meaning="{escape(MEANINGS[term])}">{found[0]}</dfn>'

    marked = TERMS.sub(mark, str(escape(text)))
    return Markup(NEGATIVE_SUM.sub(r'<span class="unbroken">\g<0></span>', marked))
