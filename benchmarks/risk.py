"""Count how often risk-averse equilibria converge: `python -m benchmarks.risk [COUNT [FIRST_SEED]]`.

Investors have a horizon of 5 to 25 years. Half of the contracts are voluntary, and some have a volume or cheaper capital.
"""

import statistics
import sys
from typing import NamedTuple

import numpy as np

from benchmarks.cases import as_a_fleet, log_uniform, random_scenario
from benchmarks.pool import run_seeds
from ldes_model import Scenario, run_study, synthetic_weather
from ldes_model.inputs.technologies import KINDS
from ldes_model.market.risk.check import MAX_ERROR
from ldes_model.results.notes import NoteCode, texts_with

EQUILIBRIA = 6


class Outcome(NamedTuple):
    seed: int
    solves: list[int]  # the number of solves that each converged equilibrium took
    notes: list[str]  # one for each equilibrium that did not converge
    second_peaks: int  # equilibria in which storage of a second duration, with its own contract, would profit


def case(seed: int) -> tuple[Scenario, int]:
    """Return a random scenario with a contract, and its number of weather years. Odd seeds have existing plant."""
    random = np.random.default_rng([2026, seed])
    years = round(log_uniform(random, 2, 40))
    steps = int(np.clip(log_uniform(random, 600, 4000) / years, 24, 3600))
    scenario = random_scenario(random, stores=int(random.choice([1, 2, 2, 3])), steps=steps)
    scenario = scenario.replace(flexible_mw=scenario.peak_mw * log_uniform(random, 0.005, 0.1))
    if seed % 2:
        scenario = as_a_fleet(random, scenario)
    hedged = {}
    for field in KINDS:
        hedged[field] = [each.replace(hedged=random.choice([0, 0, 0.5, 1])) for each in getattr(scenario, field)]
    own_return = 100 * next(each.wacc for each in scenario.stores if each.name == scenario.long_store)
    floor_return = own_return * random.uniform(0, 0.9)
    cheaper_wacc = random.uniform(floor_return + 0.05 * own_return, own_return) / 100
    return scenario.replace(
        **hedged,
        risk_aversion=random.uniform(0, 1),
        risk_tail=random.uniform(5, 50),
        contract="cap_and_floor",
        floor_return=floor_return,
        cap_return=own_return * random.uniform(1, 2),
        kept=random.uniform(0, 100),
        settle_years=int(random.choice([1, 1, 5])),
        risk_years=int(random.choice([5, 10, 25])),
        take_up=str(random.choice(["imposed", "voluntary"])),
        contract_mw=scenario.peak_mw * random.uniform(0.02, 0.6) if random.random() < 0.4 else None,
        contract_wacc=cheaper_wacc if random.random() < 0.5 else None,
    ), years


def run_case(seed: int) -> Outcome:
    """Solve one system's six equilibria: three market designs, each with and without the contract."""
    scenario, years = case(seed)
    result = run_study(scenario, synthetic_weather(years, seed))
    certificates = [run["risk_certificate"] for runs in result["risk"].values() for run in runs.values()]
    solves = [each["solves"] for each in certificates]
    notes = texts_with(result, NoteCode.EQUILIBRIUM_NOT_CONVERGED)
    assert len(solves) + len(notes) == EQUILIBRIA, "an equilibrium that did not converge must have a note"
    return Outcome(seed, solves, notes, sum(each["entry_apart"] > MAX_ERROR for each in certificates))


def main(count: int, first: int = 0) -> None:
    outcomes = []
    for outcome in run_seeds(run_case, count, first):
        outcomes.append(outcome)
        for note in outcome.notes:
            print(f"Seed {outcome.seed}: {note}", flush=True)
    solves = [each for outcome in outcomes for each in outcome.solves]
    print(
        f"{sum(not outcome.notes for outcome in outcomes)} of {count} systems converged in all {EQUILIBRIA} equilibria; "
        f"{len(solves)} of {EQUILIBRIA * count} equilibria did, in a median of {statistics.median(solves):g} solves. "
        f"In {sum(outcome.second_peaks > 0 for outcome in outcomes)} systems the floor made a second storage duration profitable."
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:] or ["200"]))
