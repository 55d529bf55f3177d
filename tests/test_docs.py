import re
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

import ldes_model
from ldes_dash.pages.manual import heading_anchor, manual_page
from ldes_dash.persistence.request import Request
from ldes_dash.reports import neso, paper
from ldes_dash.reports.markdown import markdown_table
from ldes_model import Scenario, read_weather
from ldes_model.engines.convex import Formulation
from ldes_model.engines.problem import Accreditation, CapacityMarket, CreditCurve
from ldes_model.inputs.scenario_file import read_toml, with_technologies
from tests.helpers import battery, hourly_table, plant, run_cli, tiny
from tests.presets_page import presets_page
from tests.results_page import results_page

ROOT = Path(__file__).parents[1]


def test_the_method_page_lists_exactly_the_models_constraints():
    market = CapacityMarket(Accreditation({"g": 1}, {"s": CreditCurve((0, 1), (0, 1))}), (0, 1), (1, 0))
    storage = battery("s", 1, 1, min_mw=1, max_mw=2, min_hours=1, max_hours=2)
    problem = tiny([1, 1], [1, 1], [plant("g", 1, emission_g_per_kwh=1)], [storage], emission_limit_t=1.0)
    in_code = {name for name, _ in Formulation(replace(problem, market=market), linear=False).constraints}
    assert set(re.findall(r"\| `(\w+_(?:limit|balance))` \|", (ROOT / "docs/method.md").read_text())) == in_code


def test_the_validation_page_is_current(real_study):
    page = (ROOT / "docs/validation.md").read_text()
    results = [real_study(f"{ei:g}") for ei in paper.LIMITS]
    for table in paper.TABLES:
        section = page.split(table.title)[1]
        for row in table.rows:
            line = next(line for line in section.splitlines() if line.startswith(f"| {row.label} |"))
            for printed, result in zip(re.findall(r"\*\*(.+?)\*\*", line), results, strict=True):
                ours = row.ours(result)
                if ours is None:
                    assert printed == "–"
                else:
                    assert abs(float(printed.replace("−", "-")) - ours) <= 10**-row.digits + 0.02 * abs(ours)


@pytest.mark.integration
def test_validate_writes_a_page_for_any_data(capsys, tmp_path):
    assert (
        run_cli(
            capsys,
            "validate",
            "--years",
            "1",
            "--steps",
            "60",
            "--adequacy-samples",
            "50",
            "--out",
            tmp_path / "page.md",
        ).code
        == 0
    )
    page = (tmp_path / "page.md").read_text()
    assert "synthetic weather" in page
    assert all(f"| {row.label} |" in page for table in paper.TABLES for row in table.rows)
    assert neso.TITLE in page


@pytest.mark.integration
def test_validate_leaves_great_britain_out_without_offshore_wind(capsys, tmp_path):
    hourly_table().to_csv(tmp_path / "mine.csv", index=False)
    small = ("--steps", "20", "--data", tmp_path / "mine.csv", "--out", tmp_path / "page.md")
    assert run_cli(capsys, "validate", *small, "--fleet-data", tmp_path / "mine.csv").code == 2
    assert run_cli(capsys, "validate", *small).code == 0
    assert "NESO" not in (tmp_path / "page.md").read_text()


def test_the_section_on_great_britain_is_current(real_data, real_workspace):
    weather = read_weather(real_data / "gb-1980-2019.csv.gz", real_data / "gb-offshore-1980-2016.csv.gz")
    info = real_workspace.datasets.add(weather, "gb-1980-2016")
    blocks = neso.neso_section(lambda scenario, goal: real_workspace.compute(Request(info, scenario, goal)), {})
    section = (ROOT / "docs/validation.md").read_text().split(neso.TITLE)[1].split("\n## ")[0]

    def ours(text):
        return [float(cell.replace(",", "")) for cell in re.findall(r"\*\*([\d.,]+)\*\*", text)]

    assert "Pfenninger and Staffell" in info.source
    assert info.source in section
    assert len(ours(section)) > 60
    assert ours(section) == pytest.approx(ours("\n".join(blocks)), abs=0.11, rel=0.005)


def settings_table():
    rows = [
        [
            f"`{name}`",
            f"{setting.label}. {setting.help}",
            setting.allowed,
            setting.write(Scenario.model_fields[name].default),
        ]
        for name, setting in Scenario.settings().items()
    ]
    return markdown_table(["Name", "Meaning", "Allowed", "Default"], rows)


def test_the_usage_page_lists_the_declared_settings():
    assert settings_table() in (ROOT / "docs/usage.md").read_text(), f"Put this in docs/usage.md:\n{settings_table()}"


def test_the_results_page_lists_the_declared_fields():
    assert (ROOT / "docs/results.md").read_text() == results_page(), "python -m tests.results_page > docs/results.md"


def test_the_presets_page_lists_the_declared_figures():
    assert (ROOT / "docs/presets.md").read_text() == presets_page(), "python -m tests.presets_page > docs/presets.md"


def test_what_the_presets_page_says_of_gb_2030s_result_holds(workspace):
    result = workspace.result(workspace.request({"preset": "gb-2030"}))
    built = result["runs"]["eom_voll"]["capacity_mw"]
    assert (result["credit_evidence"]["events"], built["battery"], built["ldes"]) == (1, 0, 0)
    assert 0 < built["existing-gas"] < 31_200


def example(language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs/usage.md").read_text(), re.DOTALL)[1]


@pytest.mark.integration
def test_the_python_example_runs(capsys):
    names = {}
    exec(example("python"), names)
    assert names["result"]["runs"]["e_cm"]["capacity_price"] > 0
    assert "eom_pc_opt_mix" in capsys.readouterr().out


def test_the_scenario_example_reads(tmp_path):
    (tmp_path / "example.toml").write_text(example("toml"))
    scenario = Scenario(**with_technologies(read_toml(tmp_path / "example.toml")))
    assert [each.name for each in scenario.technologies] == [
        "ccgt",
        "wind",
        "nuclear",
        "battery",
        "ldes",
        "flow battery",
    ]


def test_links_between_pages_lead_to_a_page_and_a_heading():
    for page in [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.+)$", linked.read_text(), re.MULTILINE)
                assert anchor in map(heading_anchor, headings), f"{page.name}: {target}#{anchor}"


def test_the_manual_in_the_app_has_the_same_anchors():
    assert '<h2 id="risk-averse-investors-cvar">' in manual_page("/docs/method.md").html


@pytest.mark.parametrize(
    ("module", "names"),
    [
        ("ldes_model.inputs.reader", ["read_weather"]),
        ("ldes_model.inputs.scenario", ["Scenario"]),
        ("ldes_model.inputs.synthetic", ["synthetic_weather"]),
        ("ldes_model.inputs.technologies", ["Generator", "Storage"]),
        ("ldes_model.errors", ["InputError", "SolveError"]),
        ("ldes_model.market.api", ["run_study", "compare_studies"]),
        ("ldes_model.study.api", ["run_study", "compare_studies", "run_dispatch"]),
    ],
)
def test_released_import_paths_still_give_the_public_names(module, names):
    for name in names:
        assert getattr(import_module(module), name) is getattr(ldes_model, name)
