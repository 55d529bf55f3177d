"""Synthetic series for zones and years, and the shapes in which people lay them out."""

import numpy as np
import pandas as pd

ZONES = ("AA", "BB", "CC")


def year(seed=0, start="2019-01-01", days=365, step=60):
    """Each seed is another zone or weather year."""
    time = pd.date_range(start, periods=days * 1440 // step, freq=f"{step}min", name="time")
    random = np.random.default_rng(seed)
    sun = -np.cos(2 * np.pi * (time.hour + time.minute / 60).to_numpy() / 24)
    demand = 1000 + 40 * seed + 200 * sun + random.normal(0, 10, len(time))
    wind = 0.35 + 0.3 * np.sin(np.cumsum(random.normal(0, 0.2, len(time))))
    solar = np.clip(sun, 0, None) * random.uniform(0.4, 0.5, len(time))
    return pd.DataFrame({"demand": demand.round(), "wind": wind.round(3), "solar": solar.round(3)}, time)


def long(key="country", zones=ZONES):
    return pd.concat([year(seed).reset_index().assign(**{key: zone}) for seed, zone in enumerate(zones)])


def wide(series, zones=ZONES):
    return pd.DataFrame({zone: year(seed)[series] for seed, zone in enumerate(zones)}).reset_index()


def calendar(time):
    return pd.DataFrame({"Year": time.year, "Month": time.month, "Day": time.day, "Hour": time.hour + 1})


def by_day(values, headers):
    """A row for each day, with its date first."""
    table = pd.DataFrame(values.to_numpy().reshape(-1, len(headers)), columns=headers)
    table.insert(0, "Date", values.index[:: len(headers)].strftime("%d/%m/%Y"))
    return table


def by_year(series, headers):
    return pd.DataFrame({header: year(seed)[series].to_numpy() for seed, header in enumerate(headers)})


def years_in_turn(series, count):
    return np.concatenate([year(seed)[series] for seed in range(count)])


def write(folder, files):
    """Text as it is, an array with no header, and a table in the format that its name gives."""
    for name, content in files.items():
        path = folder / name
        if isinstance(content, str):
            path.write_text(content)
        elif isinstance(content, np.ndarray):
            np.savetxt(path, content, "%g", "\t")
        elif name.endswith(".xlsx"):
            content.to_excel(path, index=False)
        elif name.endswith(".parquet"):
            content.rename(columns=str).to_parquet(path, index=False)
        else:
            content.to_csv(path, index=False)
    return [folder / name for name in files]
