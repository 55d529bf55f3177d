"""The view from which a tab is drawn, which may differ from the URL's in its goal and in the storage it follows."""

from dataclasses import replace

from ldes_dash.cards.bounds import has_existing_plant
from ldes_dash.pages.tabs import Tab
from ldes_dash.pages.view import View
from ldes_model.results.notes import NoteCode, texts_with


def _following_built_storage(view: View) -> View:
    """Follow the longest storage that there is, where no market builds the usual one.

    A user's own choice stands, and so does the storage that a contract applies to. In a system built from nothing, that
    no long-duration storage pays is itself the finding, so a battery does not take its place.
    """
    scenario = view.request.scenario
    if scenario.follow_store or scenario.has_contract or scenario.long_store is None or view.missing([]):
        return view
    result = view.result()
    if any(run["capacity_mw"][scenario.long_store] for run in result["runs"].values()):
        return view
    if not (texts_with(result, NoteCode.SELECTED_STORAGE_UNBUILT) or has_existing_plant(result)):
        return view
    durations = {name: hours for name, hours in result["runs"]["eom_voll"]["duration_hours"].items() if hours}
    if not durations:
        return view
    longest = max(durations, key=lambda name: durations[name])
    following = view.of(replace(view.request, scenario=scenario.replace(follow_store=longest)))
    return view if following.missing([]) else following


def view_for_tab(tab: Tab, view: View) -> View:
    """Return the view that a tab draws, given that of its URL."""
    if tab.goal:
        return view.of(replace(view.request, goal=tab.goal(view.request.scenario)))
    return _following_built_storage(view)
