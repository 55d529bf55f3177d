"""Notes that a reader needs before quoting a capacity credit. Each function returns a list, empty if all is well."""

from ldes_model.credits.capped_dispatch import CappedDispatch
from ldes_model.inputs.technologies import Generator, plain_name
from ldes_model.results.credits import CreditCurves, Credits
from ldes_model.results.notes import Note, NoteCode
from ldes_model.wording import listed

ABOVE_ONE = 1.005  # less reads as 1.00
POOR_FIT = 0.98  # R²


def on_credits_above_one(credits: Credits, kind: str, cause: str) -> list[Note]:
    """Name the technologies with a credit above 1. `kind` and `cause` are words for the sentence."""
    highest = {name: max(each["credit"]) if isinstance(each, dict) else each for name, each in credits.items()}
    above = [f"{plain_name(name)} ({credit:.2f})" for name, credit in highest.items() if credit > ABOVE_ONE]
    if not above:
        return []
    return [
        Note(NoteCode.CREDIT_ABOVE_ONE, f"The highest {kind} capacity credit is above 1 for {listed(above)}: {cause}.")
    ]


def on_poor_fits(curves: CreditCurves) -> list[Note]:
    """Name the storage technologies whose credit curve fits the measured credits poorly."""
    poor = []
    for name, fit in curves["stores"].items():
        if fit["r_squared"] is not None and fit["r_squared"] < POOR_FIT:
            poor.append(f"{plain_name(name)} ({min(fit['r_squared'], POOR_FIT - 0.001):.3f})")
    if not poor:
        return []
    return [
        Note(
            NoteCode.POOR_CREDIT_FIT,
            f"The fitted credit curve's R² is under {POOR_FIT} for {listed(poor)}. The market pays by that curve, which "
            "must be concave and has few segments, so at some durations it pays well above or below what was measured.",
        )
    ]


def on_the_reference(reference: Generator, capped: CappedDispatch) -> list[Note]:
    """Warn if the reference unit had to be given a lower carbon price to run under the cap."""
    paid = capped.carbon_price_of(reference)
    if paid == capped.problem.carbon_price:
        return []
    return [
        Note(
            NoteCode.REFERENCE_PRICED_OUT,
            f"At the carbon price of {capped.problem.carbon_price:,.0f} $/t the reference unit, "
            f"{plain_name(reference.name)}, would never run under this cap. For capacity credits and net CONE alone it "
            f"pays {paid:,.0f} $/t, at which it just runs. The capacity market then counts as firm a plant that may stay "
            "idle: another reference unit would serve better.",
        )
    ]
