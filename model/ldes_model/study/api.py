"""The public functions that solve a study, compare several, simulate adequacy, or return one run's dispatch."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, Protocol

from threadpoolctl import threadpool_limits

from ldes_model.analysis.dispatch import as_frame
from ldes_model.analysis.tables import Rows, comparison, with_tables
from ldes_model.errors import InputError
from ldes_model.inputs.data_info import DataInfo, describe
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import quoted
from ldes_model.inputs.synthetic import synthetic_weather
from ldes_model.inputs.weather import Weather
from ldes_model.results.result import Result
from ldes_model.results.run import RUNS
from ldes_model.study.assemble import assemble
from ldes_model.study.cache import MemoryCache, StageCache
from ldes_model.study.comparisons import variants
from ldes_model.study.dispatch_stage import dispatch_goal
from ldes_model.study.goals import WHOLE_STUDY, adequacy_goal, progress_message, require_enough_memory, stage_by_label
from ldes_model.study.progress_bar import stage_progress
from ldes_model.study.runner import Progress, Study

if TYPE_CHECKING:
    import pandas as pd

# True prints a progress bar. A function is called with a description of the stage, and the fraction of it that is done.
ProgressOption = bool | Callable[[str, float], None]


class SharedCache(StageCache, Protocol):
    """A stage cache that also says which fingerprint its keys use for a data set, as the dashboard's does."""

    def fingerprint_of(self, weather: Weather) -> str: ...


@contextmanager
def _progress_reporter(progress: ProgressOption) -> Iterator[Progress | None]:
    """Yield the callback that reports progress, if any, and hold BLAS to one thread meanwhile."""
    with ExitStack() as stack:
        stack.enter_context(threadpool_limits(1, "blas"))  # the kernels' own threads use the cores
        if callable(progress):
            yield lambda stage, share: progress(progress_message(stage), share)
        elif progress:
            yield stack.enter_context(stage_progress())
        else:
            yield None


def _inputs_or_defaults(scenario: Scenario | None, weather: Weather | None) -> tuple[Scenario, Weather]:
    if not isinstance(scenario, Scenario | None):
        raise InputError(f"The scenario (scenario) must be a Scenario or None, not a {type(scenario).__name__}.")
    if not isinstance(weather, Weather | None):
        raise InputError(
            f"The weather (weather) must be a Weather or None, not a {type(weather).__name__}. "
            "read_weather makes one from files or a DataFrame."
        )
    return scenario or Scenario(), weather or synthetic_weather()


def _study(
    scenario: Scenario, weather: Weather, cache: SharedCache | None, progress: Progress | None, goal: str = WHOLE_STUDY
) -> Study:
    if isinstance(cache, bool | str):
        raise InputError("The cache (cache) must be what ldes_dash.dashboard_cache() returns, or None.")
    require_enough_memory(scenario, weather.years, list(weather.availability), goal)
    fingerprint = cache.fingerprint_of(weather) if cache else weather.fingerprint
    return Study(scenario, fingerprint, lambda: weather, cache, progress)


def _data_info(weather: Weather) -> DataInfo:
    return describe(weather, "synthetic" if weather.synthetic else "weather")


def run_study(
    scenario: Scenario | None = None,
    weather: Weather | None = None,
    *,
    run: str | None = None,
    progress: ProgressOption = False,
    cache: SharedCache | None = None,
) -> dict[str, Any]:
    """Solve one scenario under each market design, and return what `ldes-dash solve --json` prints.

    The paper's four runs are `eom_voll`, an energy-only market with no price cap, which builds the optimal mix;
    `eom_pc`, the same with the cap; `eom_pc_opt_mix`, the optimal mix dispatched under the cap; and `e_cm`, the capped
    market with a capacity market.

    Parameters
    ----------
    scenario : Scenario, optional
        The settings and technologies. The default is `Scenario()`.
    weather : Weather, optional
        The hourly data. The default is `synthetic_weather()`, of 40 years.
    run : {"eom_voll", "eom_pc_opt_mix", "e_cm", "eom_pc"}, optional
        Solve only this run, and the runs that it depends on. By default the whole study is solved.
    progress : bool or callable, default False
        True prints progress to standard error. A function is called with a description of the current stage, and the
        fraction of it that is done.
    cache : optional
        The value of `ldes_dash.dashboard_cache()`, to reuse and keep results on disk. By default nothing is kept.

    Returns
    -------
    dict
        JSON values, all described in `docs/results.md`. `runs` holds each run's outcome, such as `capacity_mw`,
        `total_cost` ($ a year), `eue_mwh` (expected unserved energy, MWh a year) and `lost_load_hours` (loss-of-load
        expectation, hours a year). `credits` holds the capacity credits, `tables` holds tidy rows for pandas, and
        `notes` reports anything undefined or unusual.

    Raises
    ------
    InputError
        If the weather lacks a year or a series that the scenario needs, or the study would not fit in memory.
    SolveError
        If no engine finds a certified solution.

    Examples
    --------
    >>> from ldes_model import Scenario, run_study, synthetic_weather
    >>> result = run_study(Scenario(ei=5, price_cap=2000, steps=200), synthetic_weather(years=2))
    >>> sorted(result["runs"])
    ['e_cm', 'eom_pc', 'eom_pc_opt_mix', 'eom_voll']
    >>> optimal, capped = result["runs"]["eom_voll"], result["runs"]["eom_pc"]
    >>> round(optimal["emission_intensity"], 1)  # g/kWh
    5.0
    >>> capped["eue_mwh"] > optimal["eue_mwh"]  # the cap leaves missing money, so less is built
    True
    """
    if run is not None and run not in RUNS:
        raise InputError(f"Run (run) must be one of {', '.join(RUNS)}, not {quoted(run)}.")
    scenario, weather = _inputs_or_defaults(scenario, weather)
    with _progress_reporter(progress) as report:
        summaries = _study(scenario, weather, cache, report).run(run or WHOLE_STUDY)
    return with_tables(assemble(scenario, _data_info(weather), summaries))


def run_adequacy(
    scenario: Scenario | None = None,
    weather: Weather | None = None,
    *,
    progress: ProgressOption = False,
    cache: SharedCache | None = None,
) -> dict[str, Any]:
    """Simulate a fleet's adequacy as a regulator does, and return what `ldes-dash adequacy --json` prints.

    Every hour of many sample years is run with new forced outages. Perfectly firm capacity is then added or taken away
    until the loss-of-load expectation (LOLE) meets `reliability_standard`, and de-rating factors are measured there.
    The scenario's `adequacy_fleet` says which fleet: the optimal mix, the capacity market's, or the installed one.

    Parameters
    ----------
    scenario : Scenario, optional
        The settings and technologies. The default is `Scenario()`.
    weather : Weather, optional
        The hourly data. The default is `synthetic_weather()`, of 40 years.
    progress : bool or callable, default False
        As for `run_study`.
    cache : optional
        As for `run_study`.

    Returns
    -------
    dict
        A result like that of `run_study`, with only the runs that the fleet needs. Its `adequacy` holds `as_is` and
        `at_standard` (LOLE in hours a year, and expected unserved energy in MWh a year), `firm_mw_to_standard`, the
        de-rated `requirement_mw`, and the de-rating factors in `credits`. Each comes with its error.

    Raises
    ------
    InputError
        If the weather lacks a year or a series that the scenario needs, or the study would not fit in memory.
    SolveError
        If the fleet has to be solved for, and no engine finds a certified solution.

    Examples
    --------
    >>> from ldes_model import Scenario, run_adequacy, synthetic_weather
    >>> result = run_adequacy(Scenario(preset="gb-2027", adequacy_samples=500), synthetic_weather(years=10))
    >>> adequacy = result["adequacy"]
    >>> round(adequacy["at_standard"]["lole_hours"], 1)  # hours a year
    3.0
    >>> adequacy["firm_mw_to_standard"] < 0  # the fleet has capacity to spare
    True
    """
    scenario, weather = _inputs_or_defaults(scenario, weather)
    goal = adequacy_goal(scenario)
    with _progress_reporter(progress) as report:
        summaries = _study(scenario, weather, cache, report, goal).run(goal)
    return with_tables(assemble(scenario, _data_info(weather), summaries))


def compare_studies(
    setting: str,
    values: Iterable[Any] | None = None,
    *,
    scenario: Scenario | None = None,
    weather: Weather | None = None,
    progress: ProgressOption = False,
    cache: SharedCache | None = None,
) -> dict[str, Rows]:
    """Solve a study for each value of one input, and return their tidy tables joined together.

    Stages that the input does not affect are solved only once.

    Parameters
    ----------
    setting : str
        The input to vary: a scenario's setting, such as "price_cap", or a technology's, such as "ldes.capex_per_kwh".
    values : iterable, optional
        Its values, in its own unit. Only `ei`, `credit_scale` and `accreditation` have default values.
    scenario : Scenario, optional
        All the other inputs. The default is `Scenario()`.
    weather : Weather, optional
        The hourly data. The default is `synthetic_weather()`, of 40 years.
    progress : bool or callable, default False
        As for `run_study`.
    cache : optional
        As for `run_study`.

    Returns
    -------
    dict of str to list of dict
        The rows of each table in a result's `tables`, such as `capacities` and `welfare`, ready for
        `pandas.DataFrame`. Each row has a column, named after `setting`, that holds its value.

    Raises
    ------
    InputError
        If there is no such setting, or a value is not allowed.
    SolveError
        If no engine finds a certified solution for one of the values.

    Examples
    --------
    >>> import pandas as pd
    >>> from ldes_model import Scenario, compare_studies, synthetic_weather
    >>> small = Scenario(price_cap=2000, steps=200)
    >>> tables = compare_studies("ldes.capex_per_kwh", [5, 20], scenario=small, weather=synthetic_weather(years=2))
    >>> welfare = pd.DataFrame(tables["welfare"]).query("run == 'eom_voll'")
    >>> cost = welfare.set_index("ldes.capex_per_kwh")["total_cost"]  # $ a year
    >>> bool(cost[5] < cost[20])
    True
    """
    scenario, weather = _inputs_or_defaults(scenario, weather)
    scenarios = variants(scenario, setting, values)
    cache = cache or MemoryCache()
    results: list[Result] = []
    with _progress_reporter(progress) as report:
        for each in scenarios:
            results.append(assemble(each, _data_info(weather), _study(each, weather, cache, report).run()))
    return comparison(results, setting)


def run_dispatch(
    scenario: Scenario | None = None,
    weather: Weather | None = None,
    *,
    run: str = "e_cm",
    progress: ProgressOption = False,
    cache: SharedCache | None = None,
) -> pd.DataFrame:
    """Return one run's dispatch, prices and state of charge, with a row for each interval.

    Parameters
    ----------
    scenario : Scenario, optional
        The settings and technologies. The default is `Scenario()`.
    weather : Weather, optional
        The hourly data. The default is `synthetic_weather()`, of 40 years.
    run : str, default "e_cm"
        One of the four runs of `run_study`. Risk aversion adds runs such as "risk_e_cm", a contract adds
        "contract_e_cm", and a look-ahead adds "limited_e_cm" and "perfect_e_cm".
    progress : bool or callable, default False
        As for `run_study`.
    cache : optional
        As for `run_study`.

    Returns
    -------
    pandas.DataFrame
        Each interval's `start`, `year`, `hour_of_year` and length in `hours`; its `price` in $/MWh; `demand_mw`,
        `not_consumed_mw` and `unserved_mw`; for each technology `generation_mw_NAME`, or `charge_mw_NAME`,
        `discharge_mw_NAME` and `level_mwh_NAME` (the state of charge at the interval's end); the weather's
        attribution, in the first row of `data_source`; and the `time_zone` of `start`, which is UTC unless the weather
        was kept on its files' own clock. Intervals differ in length, so weight every mean by `hours`.
        With several `outage_draws` the years repeat, and `draw` counts them from 1.

    Raises
    ------
    InputError
        If the scenario has no such run, or for the reasons of `run_study`.
    SolveError
        If no engine finds a certified solution.

    Examples
    --------
    >>> from ldes_model import Scenario, run_dispatch, synthetic_weather
    >>> frame = run_dispatch(Scenario(steps=200), synthetic_weather(years=1), run="eom_voll")
    >>> len(frame), float(frame["hours"].sum())
    (200, 8760.0)
    >>> list(frame.filter(like="ldes").columns)
    ['charge_mw_ldes', 'discharge_mw_ldes', 'level_mwh_ldes']
    """
    scenario, weather = _inputs_or_defaults(scenario, weather)
    goal = dispatch_goal(scenario, run)
    with _progress_reporter(progress) as report:
        dispatch = _study(scenario, weather, cache, report).value(stage_by_label(goal))
    return as_frame(dispatch, _data_info(weather))
