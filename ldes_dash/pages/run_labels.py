"""Labels for the runs whose dispatch can be downloaded interval by interval."""

from ldes_dash.cards.labels import DESIGNS
from ldes_model.inputs.scenario import Scenario
from ldes_model.study.dispatch_stage import runs_of

NAMES = {
    **{str(run): design.name for run, design in DESIGNS.items()},
    **{f"risk_{run}": f"{design.name}, risk-averse investors" for run, design in DESIGNS.items()},
    **{f"contract_{run}": f"{design.name}, with the contract" for run, design in DESIGNS.items()},
    **{f"limited_{run}": f"{design.name}, with the look-ahead" for run, design in DESIGNS.items()},
    **{f"perfect_{run}": f"{design.name}, perfect foresight" for run, design in DESIGNS.items()},
}


def run_names(scenario: Scenario) -> dict[str, str]:
    """Return the label of each of the scenario's runs, by the run's name in the download's URL."""
    runs = runs_of(scenario)
    return {run: name for run, name in NAMES.items() if run in runs}
