"""Judges the built-in weather by what the model does with it: `python -m benchmarks.climate GB_FILE OFFSHORE_FILE`."""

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
HEADER = ("Real", "Synthetic median", "Range of seeds", "Seed 0")
# Each figure's largest difference: as a share, or for the credit as it is.
TARGETS = {
    "Total cost, $m": 0.04,
    "Mean price, $/MWh": 0.05,
    "Wind, MW": 0.15,
    "Gas with CCS, MW": 0.15,
    "LDES, MW": 0.15,
    "LDES, MWh": 0.25,
    "LDES's credit at its own duration": 0.15,
}


def outcomes(weather: Weather, ei: float) -> list[float]:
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
    demand = weather.demand_mw
    wind = weather.availability["wind"]
    solar = weather.availability["solar"]
    days = [(drought.last_hour - drought.first_hour) / 24 for drought in longest_droughts(wind)]
    cold = demand > np.quantile(demand, 0.99)
    still = wind < 0.1
    return {
        "Mean demand, GW": demand.mean() / 1000,
        "Peak demand, GW": demand.max() / 1000,
        "Spread of yearly peaks, GW": _yearly(demand, weather, np.max).std() / 1000,
        "Mean wind, %": 100 * wind.mean(),
        "Spread of yearly wind, points": 100 * _yearly(wind, weather).std(),
        "Worst wind year, %": 100 * _yearly(wind, weather).min(),
        "Mean solar, %": 100 * solar.mean(),
        "Spread of yearly solar, points": 100 * _yearly(solar, weather).std(),
        "Wind under 10% in the top 1% of demand, % of hours": 100 * float(still[cold].mean()),
        "Longest wind drought, days": days[0],
        "Tenth longest, days": days[9],
        "Droughts of two weeks or more": len([length for length in days if length >= 14]),
    }


def offshore_statistics(weather: Weather) -> Mapping[str, float]:
    offshore = weather.availability["offshore"]
    wind = weather.availability["wind"]
    days = [(drought.last_hour - drought.first_hour) / 24 for drought in longest_droughts(offshore)]
    cold = weather.demand_mw > np.quantile(weather.demand_mw, 0.99)
    return {
        "Mean, %": 100 * offshore.mean(),
        "Spread of hours, points": 100 * offshore.std(),
        "Spread of years, points": 100 * _yearly(offshore, weather).std(),
        "Worst year, %": 100 * _yearly(offshore, weather).min(),
        "Correlation with onshore wind, by hour": np.corrcoef(offshore, wind)[0, 1],
        "Correlation with itself a day later": np.corrcoef(offshore[:-24], offshore[24:])[0, 1],
        "Both winds under 10%, % of hours": 100 * float((np.maximum(offshore, wind) < 0.1).mean()),
        "Mean in the top 1% of demand, %": 100 * offshore[cold].mean(),
        "Under 10% in the top 1% of demand, % of hours": 100 * float((offshore[cold] < 0.1).mean()),
        "Longest drought, days": days[0],
        "Droughts of two weeks or more": len([length for length in days if length >= 14]),
    }


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _beside(label: str, real: float, made: list[float]) -> list[str]:
    return [
        label,
        _figure(real),
        _figure(statistics.median(made)),
        f"{_figure(min(made))} to {_figure(max(made))}",
        _figure(made[0]),
    ]


def _against_target(label: str, real: float, made: list[float]) -> list[str]:
    median = statistics.median(made)
    if "credit" in label:
        off = median - real
        style = ".2f"
    else:
        off = median / real - 1
        style = ".1%"
    target = f"{TARGETS[label]:{style}}"
    if abs(off) > TARGETS[label]:
        target += ": **missed**"
    return [*_beside(label, real, made), f"{off:+{style}}", target]


def statistics_table(title: str, measure: Callable[[Weather], Mapping[str, float]], real: Weather) -> str:
    """Each seed makes as many years as the real weather has."""
    figures = [measure(synthetic_weather(len(real.years), seed)) for seed in SEEDS]
    rows = []
    for label, value in measure(real).items():
        rows.append(_beside(label, value, [each[label] for each in figures]))
    return markdown_table([title, *HEADER], rows)


def main(file: str, offshore_file: str) -> None:
    real = read_weather(file)
    made = [synthetic_weather(40, seed) for seed in SEEDS]
    for ei in LIMITS:
        by_seed = np.array([outcomes(weather, ei) for weather in made]).T.tolist()
        rows = []
        for label, theirs, ours in zip(TARGETS, outcomes(real, ei), by_seed, strict=True):
            rows.append(_against_target(label, theirs, ours))
        print(markdown_table([f"At {ei} g/kWh", *HEADER, "Median off by", "Target"], rows), end="\n\n", flush=True)
    print(statistics_table("The weather itself", weather_statistics, real), end="\n\n")
    print(statistics_table("Offshore wind", offshore_statistics, read_weather(file, offshore_file)))


if __name__ == "__main__":
    main(*sys.argv[1:])
