"""Compare the synthetic weather with the real: `python -m benchmarks.climate GB_FILE OFFSHORE_FILE`."""

import statistics
import sys
from collections.abc import Callable, Mapping

import numpy as np

from ldes_dash.reports.markdown import markdown_table
from ldes_model import Scenario, read_weather, synthetic_weather
from ldes_model.analysis.tables import credit_at
from ldes_model.inputs.droughts import longest_droughts
from ldes_model.inputs.weather import Weather
from ldes_model.study import stages
from ldes_model.study.runner import Study

SEEDS = range(10)
LIMITS = (5, 1)
HEADER = ("Real", "Median seed", "All seeds", "Seed 0")
OUTCOMES = (
    "Total cost, $m",
    "Mean price, $/MWh",
    "Wind, MW",
    "Gas with CCS, MW",
    "LDES, MW",
    "LDES, MWh",
    "LDES capacity credit",
)


def outcomes(weather: Weather, ei: float) -> list[float]:
    """Return the figures named in `OUTCOMES` for the optimal mix at an emission limit of `ei` g/kWh."""
    study = Study(Scenario(ei=ei), weather.fingerprint, lambda: weather)
    run = study.value(stages.eom_voll)["run"]
    credits = study.value(stages.credits)["credits"]
    assert credits is not None, "nothing goes unserved"
    credit = credit_at(credits["ldes"], run["duration_hours"]["ldes"])
    power = [run["capacity_mw"][name] for name in ("wind", "ccgt", "ldes")]
    return [run["total_cost"] / 1e6, run["mean_price"], *power, run["energy_mwh"]["ldes"], credit]


def _yearly(values: np.ndarray, weather: Weather, reduce: Callable[[np.ndarray], float] = np.mean) -> np.ndarray:
    return np.array([reduce(year) for year in np.split(values, np.cumsum(weather.hours)[:-1])])


def weather_statistics(weather: Weather) -> Mapping[str, float]:
    """Return statistics of demand, onshore wind and solar, by label. An SD with no unit is in percentage points."""
    demand = weather.demand_mw
    wind = weather.availability["wind"]
    solar = weather.availability["solar"]
    days = [(drought.last_hour - drought.first_hour) / 24 for drought in longest_droughts(wind)]
    cold = demand > np.quantile(demand, 0.99)
    still = wind < 0.1
    return {
        "Mean demand, GW": demand.mean() / 1000,
        "Peak demand, GW": demand.max() / 1000,
        "SD of yearly peaks, GW": _yearly(demand, weather, np.max).std() / 1000,
        "Mean wind, %": 100 * wind.mean(),
        "SD of yearly wind": 100 * _yearly(wind, weather).std(),
        "Worst wind year, %": 100 * _yearly(wind, weather).min(),
        "Mean solar, %": 100 * solar.mean(),
        "SD of yearly solar": 100 * _yearly(solar, weather).std(),
        "Wind under 10% in the top 1% of demand, % of hours": 100 * float(still[cold].mean()),
        "Longest wind drought, days": days[0],
        "Tenth longest, days": days[9],
        "Droughts of two weeks or more": len([length for length in days if length >= 14]),
    }


def offshore_statistics(weather: Weather) -> Mapping[str, float]:
    """Return statistics of offshore wind, by label."""
    offshore = weather.availability["offshore"]
    wind = weather.availability["wind"]
    days = [(drought.last_hour - drought.first_hour) / 24 for drought in longest_droughts(offshore)]
    cold = weather.demand_mw > np.quantile(weather.demand_mw, 0.99)
    return {
        "Mean, %": 100 * offshore.mean(),
        "SD of hours": 100 * offshore.std(),
        "SD of years": 100 * _yearly(offshore, weather).std(),
        "Worst year, %": 100 * _yearly(offshore, weather).min(),
        "Hourly correlation with onshore": np.corrcoef(offshore, wind)[0, 1],
        "Autocorrelation at 24 hours": np.corrcoef(offshore[:-24], offshore[24:])[0, 1],
        "Both winds under 10%, % of hours": 100 * float((np.maximum(offshore, wind) < 0.1).mean()),
        "Mean in the top 1% of demand, %": 100 * offshore[cold].mean(),
        "Under 10% in the top 1% of demand, % of hours": 100 * float((offshore[cold] < 0.1).mean()),
        "Longest drought, days": days[0],
        "Droughts of two weeks or more": len([length for length in days if length >= 14]),
    }


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _comparison_row(label: str, real: float, synthetic: list[float]) -> list[str]:
    return [
        label,
        _figure(real),
        _figure(statistics.median(synthetic)),
        f"{_figure(min(synthetic))}–{_figure(max(synthetic))}",
        _figure(synthetic[0]),
    ]


def statistics_table(title: str, measure: Callable[[Weather], Mapping[str, float]], real: Weather) -> str:
    """Tabulate a set of statistics for the real weather and for each seed, over the same number of years."""
    figures = [measure(synthetic_weather(len(real.years), seed)) for seed in SEEDS]
    rows = []
    for label, value in measure(real).items():
        rows.append(_comparison_row(label, value, [each[label] for each in figures]))
    return markdown_table([title, *HEADER], rows)


def main(file: str, offshore_file: str) -> None:
    real = read_weather(file)
    synthetic = [synthetic_weather(40, seed) for seed in SEEDS]
    for ei in LIMITS:
        by_seed = np.array([outcomes(weather, ei) for weather in synthetic]).T.tolist()
        rows = []
        for label, theirs, ours in zip(OUTCOMES, outcomes(real, ei), by_seed, strict=True):
            rows.append(_comparison_row(label, theirs, ours))
        print(markdown_table([f"At {ei} g/kWh", *HEADER], rows), end="\n\n", flush=True)
    print(statistics_table("Weather", weather_statistics, real), end="\n\n")
    print(statistics_table("Offshore wind", offshore_statistics, read_weather(file, offshore_file)))


if __name__ == "__main__":
    main(*sys.argv[1:])
