"""The goals that a request can ask for, and the stages behind each. A goal is "study", or one stage's label."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ldes_model.engines.memory import require_memory
from ldes_model.errors import InputError
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import as_number, quoted
from ldes_model.inputs.weather import chosen_years
from ldes_model.results.run import RUNS, RunName
from ldes_model.study.keys import HOURS_A_YEAR
from ldes_model.study.stage import Stage, always
from ldes_model.study.stages import STAGES, adequacy_installed, eom_voll

WHOLE_STUDY = "study"
COMPILING = "compiling"  # reported in place of a stage
# For each run, the one whose mix it has, and whose goal `lole_RUN` therefore gives its simulated LOLE.
SIMULATED_AS: Mapping[RunName, RunName] = {run: run for run in RUNS} | {"eom_pc_opt_mix": "eom_voll"}
FORESIGHT_STEPS = 2 * 2928  # a year: two runs of three-hour steps are held at once


def stage_by_label(label: str) -> Stage[Any]:
    """Return the stage that a label such as "credits" or "dispatch:e_cm" names, with the label's arguments."""
    name, *arguments = label.split(":", 2)
    if arguments:
        return replace(STAGES[name], arguments=tuple(arguments))
    return STAGES[name]


def progress_message(name: str) -> str:
    """Return the progress message for a stage's name, which may come from another release's worker."""
    if name == COMPILING:
        return "Compiling the solver for this computer. That is done only once, and takes about 20 seconds"
    return STAGES[name].progress_message if name in STAGES else "Starting"


def _after_what_it_reads(stage: Stage[Any], scenario: Scenario) -> Iterator[Stage[Any]]:
    for upstream in stage.upstream(scenario):
        yield from _after_what_it_reads(upstream, scenario)
    yield stage


def stages_of(goal: str, scenario: Scenario) -> list[Stage[Any]]:
    """Return the summary stages that a goal reports, in the order in which they are solved.

    The optimal mix comes first, since every other run is reported against it, unless the goal needs no solve.
    """
    if goal == WHOLE_STUDY:
        wanted = [stage for stage in STAGES.values() if stage.in_study(scenario)]
    else:
        wanted = [stage_by_label(goal)]
    # The paper's stages go first. One that another may fall back on waits, so that what users watch for comes sooner.
    fallbacks = {upstream for stage in wanted for upstream in stage.may_read}
    wanted.sort(key=lambda stage: (stage.in_study is not always, stage in fallbacks))
    if wanted != [adequacy_installed]:
        wanted.insert(0, eom_voll)
    ordered = dict.fromkeys(each for stage in wanted for each in _after_what_it_reads(stage, scenario))
    return [stage for stage in ordered if not stage.is_series]


def adequacy_goal(scenario: Scenario) -> str:
    """Return the goal that gives the adequacy study of the fleet that the scenario's `adequacy_fleet` names."""
    return f"adequacy_{scenario.adequacy_fleet}"


def check_goal(scenario: Scenario, point: str) -> str:
    """Return the goal that checks one capacity credit: a generator's ("wind"), or storage's at a duration ("ldes:48")."""
    name, _, hours = point.rpartition(":")
    if point in (generator.name for generator in scenario.generators):
        return f"check:0:{point}"
    storage = next((storage for storage in scenario.stores if storage.name == name), None)
    if storage and 0.01 <= as_number(hours) <= 10_000:
        shortest, longest = storage.hours_range
        if not shortest <= as_number(hours) <= longest:
            raise InputError(f"{quoted(name)} has no credit at {hours} hours, which its bounds on duration rule out.")
        return f"check:{as_number(hours)!r}:{name}"
    raise InputError(
        "The credit to check (check) must be a generator's name, or a storage technology's name and duration "
        f"as in ldes:48, not {quoted(point)}."
    )


def require_enough_memory(
    scenario: Scenario, years: Sequence[int], series: Sequence[str], goal: str = WHOLE_STUDY
) -> None:
    """Raise InputError if the study is estimated to need more memory than is allowed.

    `years` and `series` are all the weather years and capacity-factor series that the data set holds.
    """
    max_hours = HOURS_A_YEAR + 24
    solved_years = len(chosen_years(years, scenario.years))
    intervals = solved_years * scenario.draws_in_effect * min(scenario.steps, max_hours)
    if scenario.look_ahead_hours:
        intervals = max(intervals, solved_years * FORESIGHT_STEPS)
    if goal == adequacy_installed.name:  # nothing is solved, and the simulation checks its own needs
        intervals = 0
    weather_values = len(years) * max_hours * (1 + len(series))
    require_memory(intervals, len(scenario.generators), len(scenario.stores), scenario.engine, weather_values)
