"""Technology tables as analysts and other models have them. Each expected value is worked out by hand."""

import io

import openpyxl
import pytest

from ldes_model import Generator, InputError, Storage
from ldes_model.importers.technology_sheet.choices import SheetChoices
from ldes_model.importers.technology_sheet.headers import read_header
from ldes_model.importers.technology_sheet.reader import read_sheets
from ldes_model.importers.technology_sheet.units import read_unit
from tests.model.inputs.test_technology_sheet import read

UNITS = """Unit name,Technology,Fuel,Installed capacity (MW),FOR,MTTR (h),Marginal cost ($/MWh)
a1,Peaker,Oil,100,0.1,40,90
a2,Peaker,Oil,300,0.06,40,70
b1,Reactor,Uranium,900,0.05,150,8
"""


def only(text, **choices):
    (technology,) = read(text, **choices).technologies
    return technology


def test_the_usual_headers_are_read_and_what_is_inherited_is_stated():
    sheet = read("Technology,CAPEX ($/kW),Fixed O&M ($/kW-yr),Lifetime (years)\nNuclear,6000,100,40\n")
    expected = Generator(name="nuclear", capex_per_kw=6000, fom_per_kw=100, lifetime_years=40, variable_cost=12)
    assert sheet.technologies == [expected]
    assert sheet.notes[0] == "Inherited by name, for 'Nuclear': variable cost 12 $/MWh."
    assert sheet.notes[1].startswith("Defaults, for 'Nuclear': WACC 0.071, ")


@pytest.mark.parametrize(
    ("header", "field", "factor", "currency"),
    [
        ("Overnight Capital Cost (2022$/kW)", "capex_per_kw", 1, "USD"),
        ("Capex [£m/MW, 2023 prices]", "capex_per_kw", 1000, "GBP"),
        ("Investment (kEUR2020/MW_e)", "capex_per_kw", 1, "EUR"),
        ("capex_usd_per_mw", "capex_per_kw", 1e-3, "USD"),
        ("Capital cost (A$/kWh)", "capex_per_kwh", 1, "AUD"),
        ("Capex ($/kW-yr)", "annuity_per_kw", 1, "USD"),
        ("Inv cost per MW (EUR)", "capex_per_kw", 1e-3, "EUR"),
        ("O&M ($/MWh)", "variable_om", 1, "USD"),
        ("O&M (€/MW/a)", "fom_per_kw", 1e-3, "EUR"),
        ("FOM ($/kWh-year)", "fom_per_kwh", 1, "USD"),
        ("FOM (%/year)", "fom_share", 0.01, ""),
        ("Heat Rate (Btu/kWh)", "heat_rate", 1e-3, ""),
        ("CO₂ (tCO2/MWh)", "emission_g_per_kwh", 1000, ""),
        ("Fuel ($/GJ)", "fuel_price", 1.055056, "USD"),
        ("Fuel cost (€/MWh_th)", "fuel_price", 0.293071, "EUR"),
        ("Discount rate %", "wacc", 0.01, ""),
        ("Hedged share (%)", "hedged", 0.01, ""),
    ],
)
def test_a_header_gives_its_field_and_unit(header, field, factor, currency):
    column = read_header(header)
    unit = read_unit(column.unit, column.field)
    assert (column.field, unit.factor, unit.currency) == (field, pytest.approx(factor), currency)


@pytest.mark.parametrize("header", ["Grid connection ($/kW)", "Capacity (MW)", "Capex 2030 ($/kW)", "Wirkungsgrad"])
def test_an_unknown_column_of_numbers_is_never_dropped_unasked(header):
    text = f"Name,Power capex,{header}\na,100,5\n"
    with pytest.raises(InputError, match=r"not recognised: .*\n.*--map"):
        read(text)
    for answer in ({"leave_out": [header]}, {"leave_out": ["*"]}, {"columns": {header: "none"}}):
        assert read(text, **answer).notes[0] == f"Columns left out: '{header}'."


def test_a_table_with_no_known_header_can_be_mapped():
    sheet = read(
        "Anlage;Investition 2020 €/MW;Laufzeit\nGasturbine;450.000,00;25\n",
        columns={"investition 2020 €/MW": "Power capex", "Laufzeit": "lifetime_years"},
        exchange_rates={"€": "1.1"},
    )
    assert sheet.technologies == [Generator(name="Gasturbine", capex_per_kw=495, lifetime_years=25)]
    assert "in 2020 prices, which are not adjusted" in sheet.notes[0]


def test_a_mapped_column_keeps_the_unit_in_its_header():
    text = "Name,Build_per_MW\na,900000\n"
    assert only(text, columns={"Build_per_MW": "capex_per_kw"}).capex_per_kw == 900
    with pytest.raises(InputError, match="cannot be converted"):
        read(text, columns={"Build_per_MW": "variable_cost"})


@pytest.mark.parametrize("text", ["Name,Capex (£/kW)\na,800\n", "Name,Capex\na,£800\n"])
def test_another_currency_needs_a_rate(text):
    with pytest.raises(InputError, match="--exchange-rate GBP=RATE"):
        read(text)
    assert only(text, exchange_rates={"GBP": "1.25"}).capex_per_kw == 1000


def test_an_annualised_cost_costs_the_same_each_year():
    technology = only("Name,Annualised capex ($/MW-yr),FOM ($/kW-yr),WACC,Lifetime\na,50000,10,0,20\n")
    assert (technology.capex_per_kw, technology.cost_per_mw) == (1000, pytest.approx(60_000))


def test_fuel_joins_the_variable_cost():
    text = "Name,Capex,VOM ($/MWh),Efficiency (%),Fuel price ($/MWh_th),CO2 (t/MWh_th)\nGas CC,900,3,50,20,0.2\n"
    gas = only(text)
    assert (gas.variable_cost, gas.emission_g_per_kwh) == (pytest.approx(43), pytest.approx(400))
    assert only(text, values={("gas*", "variable_cost"): "60"}).variable_cost == 60


def test_a_fuel_cost_beside_an_efficiency_says_how_it_was_taken():
    sheet = read("Name,Capex ($/kW),Fuel cost ($/MWh),Efficiency,Emissions\na,900,20,0.5,400\n")
    assert sheet.technologies[0].variable_cost == 20
    assert "per MWh of electricity" in sheet.notes[0]


def test_costs_that_overlap_are_refused():
    with pytest.raises(InputError, match="both variable cost and fuel cost"):
        read("Name,Capex,Variable cost,Fuel cost\na,900,3,40\n")


def test_a_fixed_duration_inherits_no_energy_cost_on_top():
    battery = only("Name,Capex ($/kW),Duration (h),Round-trip efficiency\nBattery,1200,4,81%\n")
    assert (battery.capex_per_kwh, battery.fom_per_kwh, battery.hours_range) == (0, 0, (4, 4))
    assert (battery.charge_efficiency, battery.discharge_efficiency) == (0.9, 0.9)


def test_a_battery_never_becomes_a_firm_generator():
    text = "Name,Capex ($/kW)\nGrid battery,1200\n"
    with pytest.raises(InputError, match=r"round-trip efficiency\?.*\n.*how long"):
        read(text)
    answers = {("Grid battery", "round_trip"): "81%", ("Grid battery", "duration"): "2"}
    assert isinstance(only(text, values=answers), Storage)


def test_existing_capacity_inherits_no_capex_and_a_maximum_that_does_is_noted():
    nuclear = only("Name,Existing capacity (GW)\nNuclear,4\n")
    assert (nuclear.capex_per_kw, nuclear.max_mw) == (0, 4000)
    assert "its maximum is a build limit" in read("Name,Maximum capacity\nNuclear,20\n").notes[0]


@pytest.mark.parametrize("row", ["Solar PV,,900", "Onshore wind,,900", "Whitelee,Wind,900"])
def test_wind_or_solar_with_no_series_is_asked_about(row):
    text = f"Name,Type,Capex ($/kW)\n{row}\n"
    with pytest.raises(InputError, match="has no weather series"):
        read(text)
    assert [only(text, values={("*", "series"): each}).series for each in ("WIND", "none")] == ["wind", ""]


def test_an_export_with_firm_solar_asks_nothing():
    firm = Generator(name="Solar PV", capex_per_kw=900)
    proxy = firm.replace(name="Battery proxy")
    assert only("Name,Power capex ($/kW),Weather series,Id\nSolar PV,900,,Solar PV\n") == firm
    book = openpyxl.Workbook()
    book.active.title = "about"
    generators = book.create_sheet("generators")
    for row in zip(*firm, strict=True):
        generators.append(row)
    generators.append(list(dict(proxy).values()))
    study = io.BytesIO()
    book.save(study)
    assert read(study.getvalue()) == ([firm, proxy], "", [])


def test_like_units_are_grouped_with_means_weighted_by_capacity():
    sheet = read(UNITS, group_by="technology")
    assert sheet.technologies == [
        Generator(name="Peaker", max_mw=400, units=2, outage_rate=0.07, repair_hours=40, variable_cost=75),
        Generator(name="Reactor", max_mw=900, units=1, outage_rate=0.05, repair_hours=150, variable_cost=8),
    ]
    assert any("differ in size" in note for note in sheet.notes)


@pytest.mark.parametrize(
    ("rows", "names"), [("a*", "a1 a2"), ("a1, B1", "a1 b1"), ("Fuel!=Oil", "b1"), ("Fuel=Oil; name!=a1", "a2")]
)
def test_rows_are_chosen(rows, names):
    assert [each.name for each in read(UNITS, rows=rows).technologies] == names.split()


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"columns": {"Colour": "wacc"}}, "no column 'Colour'"),
        ({"columns": {"Fuel": "colour"}}, "no field 'colour'"),
        ({"leave_out": ["Colour"]}, "no column 'Colour'"),
        ({"rows": "Fuel=Oil,Peat"}, "No row has 'Peat'"),
        ({"rows": "Zone=1"}, "column 'Zone'"),
        ({"group_by": "Zone"}, "no column 'Zone'"),
        ({"exchange_rates": {"EUR": "1.1"}}, "no cost is in it"),
        ({"exchange_rates": {"USD": "0"}}, "Exchange rate .* must be"),
        ({"values": {("c1", "wacc"): "0.1"}}, "no technology 'c1'"),
    ],
)
def test_an_answer_that_names_nothing_is_refused(choices, cause):
    with pytest.raises(InputError, match=cause):
        read(UNITS, **choices)


def published(real_data, folder, **choices):
    paths = sorted((real_data / "technologies" / folder).glob("*.csv"))
    files = [(path.name, io.BytesIO(path.read_bytes())) for path in paths]
    sheet = read_sheets(files, {"wind": {"name": "wind", "fom_per_kw": 28}}, ("wind", "solar"), SheetChoices(**choices))
    return {each.name: each for each in sheet.technologies}, " ".join(sheet.notes)


def test_genx(real_data):
    with pytest.raises(InputError, match=r"(?s)Start_Cost_per_MW.*no fuel price.*no weather series"):
        published(real_data, "genx")
    values = {("*gas*", "fuel_price"): "4", ("*gas*", "fuel_co2"): "53"}
    values |= {("*wind", "series"): "wind", ("*pv", "series"): "solar"}
    found, notes = published(real_data, "genx", rows="Zone=2", leave_out=["*"], values=values)
    battery, gas, wind, solar = found.values()
    assert [each.cost_per_mw for each in found.values()] == pytest.approx([24_479, 75_098, 140_405, 104_060])
    assert (gas.variable_cost, gas.emission_g_per_kwh) == pytest.approx((3.57 + 7.12 * 4, 7.12 * 53))
    assert (gas.max_mw, wind.series, solar.series) == (None, "wind", "solar")
    assert (battery.cost_per_mwh, *battery.hours_range) == pytest.approx((28_116, 0.92, 9.2))
    assert battery.variable_cost == pytest.approx(0.15 + 0.15 / 0.92**2)
    assert "storage has no standing losses: 'Self_Disch'" in notes


def test_pypsa(real_data):
    values = {("wind", "series"): "wind", ("solar", "series"): "solar"}
    found, notes = published(real_data, "pypsa", currency="EUR", exchange_rates={"EUR": "2"}, values=values)
    costs = {name: each.cost_per_mw / 2 for name, each in found.items()}
    assert costs == pytest.approx({"wind": 101_644.12, "solar": 51_346.83, "battery storage": 63_361.75})
    assert (found["battery storage"].cost_per_mwh, found["battery storage"].hours_range) == (0, (2.88, 2.88))
    assert "'load shedding': left out" in notes


def test_rts_gmlc(real_data):
    with pytest.raises(InputError, match=r"not 158\. Choose some of the rows, or group"):
        published(real_data, "rts-gmlc", leave_out=["*"])
    values = {("*PV", "series"): "solar", ("CSP", "series"): "solar", ("WIND", "series"): "wind"}
    values |= {("STORAGE", "duration"): "3"}
    found, notes = published(real_data, "rts-gmlc", group_by="Unit Group", leave_out=["*"], values=values)
    counts = {"U12": 7, "U20": 12, "U50": 20, "U55": 27, "U76": 7, "U155": 7, "U350": 2, "U355": 10, "U400": 1}
    for name, count in counts.items():
        assert (found[name].units, found[name].max_mw, found[name].cost_per_mw) == (count, count * int(name[1:]), 0)
    assert (found["U350"].outage_rate, found["U350"].repair_hours, found["WIND"].max_mw) == (0.08, 100, 2507.9)
    assert found["STORAGE"].charge_efficiency * found["STORAGE"].discharge_efficiency == pytest.approx(0.85)
    assert "'U50': read as dispatchable" in notes
    assert "'Sync_Cond': left out" in notes

    found, _ = published(real_data, "rts-gmlc", rows="101_CT_1", leave_out=["*"])
    heat_rate = 0.4 * 13.114 + 0.2 * (9.456 + 9.476 + 10.352)
    assert found["101_CT_1"].variable_cost == pytest.approx(heat_rate * 10.3494)
    assert found["101_CT_1"].emission_g_per_kwh == pytest.approx(heat_rate * 160 * 0.45359237)
