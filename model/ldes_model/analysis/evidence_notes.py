"""Notes on how much weather, and how many draws of forced outages, a result's runs rest on."""

from ldes_model.analysis.bootstrap import MIN_YEARS
from ldes_model.inputs.scenario import Scenario
from ldes_model.results.adequacy import Adequacy
from ldes_model.results.credits import CreditEvidence
from ldes_model.results.notes import Note, NoteCode
from ldes_model.wording import counted, listed

FEW_EVENTS = 10
FIGURES = "The runs' expected unserved energy (EUE), missing money and marginal capacity credits"
NO_INTERVAL = f"Fewer than {MIN_YEARS} weather years have a shortage, which is too few for a 90% bootstrap interval"
MORE_DRAWS = "outage draws (outage_draws)"


def _on_the_markets_factors(accrediting: Adequacy) -> str:
    shortages = counted(accrediting["credit_evidence"]["events"], "simulated shortage")
    return f"The capacity market's de-rating factors come instead from the adequacy study's {shortages}."


def _on_thin_evidence(scenario: Scenario, evidence: CreditEvidence | None) -> Note | None:
    """Return one note for whichever hold of few scarcity events, a single draw, and too few years for an interval."""
    is_sampled = bool(scenario.drawn_outages)
    grounds = {}
    if is_sampled and scenario.outage_draws == 1:
        grounds[NoteCode.ONE_OUTAGE_DRAW] = "one draw of forced outages"
    if evidence and evidence["events"] < FEW_EVENTS:
        grounds[NoteCode.FEW_SCARCITY_EVENTS] = f"only {counted(evidence['events'], 'scarcity event')}"
    lacks_interval = evidence is not None and (evidence["low"] is None or evidence["years_with_events"] < MIN_YEARS)
    if not grounds:
        if lacks_interval:
            return Note(NoteCode.NO_BOOTSTRAP_INTERVAL, f"{NO_INTERVAL} on the runs' marginal capacity credits.")
        return None

    figures = FIGURES if evidence else "The runs' capacities and expected unserved energy (EUE)"
    text = f"{figures} rest on {listed(list(grounds.values()))}"
    if lacks_interval:
        text += ", with shortages in too few weather years to give those credits a 90% interval"
    if NoteCode.FEW_SCARCITY_EVENTS not in grounds:
        text += f". Use more {MORE_DRAWS}, or try another outage seed (outage_seed), before quoting them."
    elif is_sampled:
        text += f". They could be far off, so use more years or {MORE_DRAWS} before quoting them."
    else:
        text += ". Other weather could give very different figures, so use more years before quoting them."
    return Note(next(iter(grounds)), text)


def evidence_notes(scenario: Scenario, evidence: CreditEvidence | None, accrediting: Adequacy | None) -> list[Note]:
    """Return at most one note on how little the runs rest on, and one if foresight leaves out draws of outages.

    Parameters
    ----------
    scenario
        The settings.
    evidence
        What the marginal capacity credits rest on, or None if they are undefined or not measured.
    accrediting
        The adequacy study whose de-rating factors the capacity market takes, if it takes any.
    """
    notes = []
    if thin := _on_thin_evidence(scenario, evidence):
        text = f"{thin.text} {_on_the_markets_factors(accrediting)}" if accrediting else thin.text
        notes.append(Note(thin.code, text))
    if scenario.look_ahead_hours and scenario.draws_in_effect > 1:
        text = f"The runs with a look-ahead take only the first of the {scenario.outage_draws} {MORE_DRAWS}."
        notes.append(Note(NoteCode.FORESIGHT_ON_FIRST_DRAW, text))
    return notes
