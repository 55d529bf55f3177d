"""Synthetic values in the layouts that publishers use."""

import json

import pandas as pd

from tests.helpers import hourly_table

TABLE = hourly_table()
UTC = pd.to_datetime(TABLE["time"], utc=True)


def neso(folder):
    half_hours = TABLE.loc[TABLE.index.repeat(2)].reset_index(drop=True)
    day = (
        pd.Series(pd.date_range("2021", periods=len(half_hours), freq="30min", tz="UTC"))
        .dt.tz_convert("Europe/London")
        .dt.date
    )
    columns = {
        "SETTLEMENT_DATE": [f"{each:%d-%b-%Y}".upper() for each in day],
        "SETTLEMENT_PERIOD": day.groupby(day).cumcount() + 1,
        "ND": half_hours["demand"] - 900,
        "TSD": half_hours["demand"] + 500,
        "ENGLAND_WALES_DEMAND": half_hours["demand"] - 4000,
        "EMBEDDED_WIND_GENERATION": 700,
        "EMBEDDED_WIND_CAPACITY": 2800,
        "EMBEDDED_SOLAR_GENERATION": 200,
    }
    pd.DataFrame(columns).to_csv(folder / "demanddata_2021.csv", index=False)
    return folder / "demanddata_2021.csv"


def ninja_wind_country(folder):
    head = '"# Renewables.ninja Wind (a synthetic test file)",,,\n"# Units: time in UTC, capacity factors",,,\n'
    wind = TABLE["wind"]
    table = pd.DataFrame(
        {"time": TABLE["time"] + ":00", "NATIONAL": wind**0.75, "offshore": wind**0.5, "onshore": wind}
    )
    (folder / "ninja_wind.csv").write_text(head + table.round(4).to_csv(index=False))
    return folder / "ninja_wind.csv"


def ninja_solar_point(folder):
    head = "# Renewables.ninja Solar PV (a synthetic test file)\n# Units: time in UTC, electricity in kW\n"
    head += f"# {json.dumps({'params': {'lat': '52', 'capacity': '200'}})}\n"
    table = pd.DataFrame({"time": TABLE["time"], "local_time": UTC.dt.tz_convert("Europe/London").dt.strftime("%F %R")})
    table = table.assign(electricity=200 * TABLE["solar"], irradiance_direct=TABLE["solar"] / 2)
    (folder / "ninja_point.csv").write_text(head + table.to_csv(index=False))
    return folder / "ninja_point.csv"


def entsoe(folder):
    start = UTC.dt.tz_convert("Europe/Brussels").dt.tz_localize(None)
    spans = [f"{each:%d.%m.%Y %H:%M} - {each + pd.Timedelta(hours=1):%d.%m.%Y %H:%M}" for each in start]
    table = pd.DataFrame(
        {
            "Time (CET/CEST)": spans,
            "Day-ahead Total Load Forecast [MW] - XX": 1,
            "Actual Total Load [MW] - XX": TABLE["demand"],
        }
    )
    table.loc[len(table)] = ["28.03.2021 02:00 - 28.03.2021 03:00", None, None]
    table.to_csv(folder / "load.csv", index=False, quoting=1)
    return folder / "load.csv"


def opsd(folder):
    columns = {
        "utc_timestamp": UTC.dt.strftime("%FT%TZ"),
        "cet_cest_timestamp": UTC.dt.tz_convert("Europe/Brussels").dt.strftime("%FT%T%z"),
        "XX_load_actual_entsoe_transparency": TABLE["demand"],
        "XX_load_forecast_entsoe_transparency": 1,
        "XX_solar_capacity": 1000,
        "XX_solar_generation_actual": 1000 * TABLE["solar"],
        "XX_solar_profile": TABLE["solar"],
        "XX_wind_profile": 0.5,
        "XX_wind_onshore_profile": TABLE["wind"],
    }
    pd.DataFrame(columns).to_csv(folder / "time_series.csv", index=False)
    return folder / "time_series.csv"


def reading(folder):
    series = (TABLE["demand"] / 1000).set_axis(TABLE["time"].rename("") + ":00")
    series.rename("Somewhere_full_hourly_2021.dat").to_csv(folder / "ERA5.csv")
    return folder / "ERA5.csv"


def pypsa(folder):
    pd.DataFrame({"snapshot": TABLE["time"], "objective": 1.0}).to_csv(folder / "snapshots.csv")
    TABLE[["demand"]].rename(columns={"demand": "Town"}).to_csv(folder / "loads-p_set.csv")
    TABLE[["solar", "wind"]].to_csv(folder / "generators-p_max_pu.csv")
    (folder / "buses.csv").write_text("name,v_nom\n1,380\n")
    return folder


def genx(folder):
    settings = pd.DataFrame({"Voll": [50_000], "Demand_Segment": [1], "Rep_Periods": [1]})
    counted = TABLE.assign(Time_Index=TABLE.index + 1, gas=1).rename(
        columns={"demand": "Demand_MW_z1", "wind": "X_onshore_wind", "solar": "X_solar_pv"}
    )
    pd.concat([settings, counted[["Time_Index", "Demand_MW_z1"]]], axis=1).to_csv(
        folder / "Demand_data.csv", index=False
    )
    counted[["Time_Index", "gas", "X_solar_pv", "X_onshore_wind"]].to_csv(
        folder / "Generators_variability.csv", index=False
    )
    return folder
