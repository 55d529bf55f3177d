"""Notes that a reader needs before quoting the adequacy study."""

from ldes_model.analysis.bootstrap import MIN_YEARS
from ldes_model.inputs.settings import plain
from ldes_model.results.adequacy import Adequacy
from ldes_model.results.notes import Note, NoteCode
from ldes_model.wording import counted

FEW_SHORTAGES = 100
NEAR_STANDARD = 0.05  # of it


def _on_the_evidence(adequacy: Adequacy, is_sampled: bool) -> list[Note]:
    evidence = adequacy["credit_evidence"]
    sentences = []
    if evidence["events"] < FEW_SHORTAGES:
        advice = "Use more sample years (adequacy_samples)."
        if not is_sampled:
            advice = "No generator has units whose outages are sampled, so each weather year is run once."
        sentences.append(f"The adequacy study rests on only {counted(evidence['events'], 'shortage')}. {advice}")
    if evidence["years_with_events"] < MIN_YEARS:
        sentences.append(
            f"Fewer than {MIN_YEARS} weather years have a shortage at the standard, which is too few to say how far "
            "other weather would move its figures."
        )
    return [Note(NoteCode.FEW_SIMULATED_SHORTAGES, " ".join(sentences))] if sentences else []


def _on_the_calibration(adequacy: Adequacy) -> list[Note]:
    reached = adequacy["at_standard"]["lole_hours"]
    standard = adequacy["standard_hours"]
    if abs(reached - standard) <= NEAR_STANDARD * standard:
        return []
    text = (
        f"LOLE jumps past the standard of {plain(standard)} hours a year as firm capacity is added, so the de-rating "
        f"factors are measured at {reached:,.3g} hours, right beside that jump."
    )
    return [Note(NoteCode.STANDARD_NOT_HIT, text)]


def cautions(adequacy: Adequacy, is_sampled: bool) -> list[Note]:
    """Warn of a study that rests on few shortages or weather years, or whose LOLE cannot be brought to the standard."""
    return [*_on_the_evidence(adequacy, is_sampled), *_on_the_calibration(adequacy)]
