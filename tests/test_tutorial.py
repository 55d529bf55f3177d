"""Follow the tutorial and the example notebook as a reader would, and check what they show and what they say."""

import ast
import doctest
import json
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from tests.helpers import run_cli

PAGE = Path(__file__).parents[1] / "docs/tutorial.md"
NOTEBOOK = PAGE.with_name("example.ipynb")
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)


def unwrapped(text):
    return " ".join(text.split())


def run_command(line, capsys):
    program, *words = shlex.split(line)
    assert program == "ldes-dash"
    ran = run_cli(capsys, *words)
    assert ran.code == 0, f"{line}\n{ran.err}"
    return ran.out


def run_python(text, line_number, names):
    """Run a block as a doctest, and keep the names that it defines for the next."""
    test = doctest.DocTestParser().get_doctest(text, names, PAGE.name, str(PAGE), line_number)
    assert test.examples
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
    names.update(test.globs)


def follow(page, capsys):
    """Run the page's blocks in order, and return the Python session's names as they stand after each section."""
    names, after_section, printed = {}, {}, ""
    for block in BLOCK.finditer(page):
        language, text = block.groups()
        before = page[: block.start(2)]
        if language == "pycon":
            run_python(text, before.count("\n"), names)
        elif language == "sh":
            printed = "".join(run_command(line, capsys) for line in text.splitlines())
        elif language == "text":  # an excerpt of what the last command printed
            assert unwrapped(text) in unwrapped(printed)
        elif language == "toml":
            Path(re.findall(r"`(\S+\.toml)`", before)[-1]).write_text(text, encoding="utf-8")
        else:
            pytest.fail(f"This test cannot run a block in {language!r}.")
        after_section[re.findall(r"^## (.+)", before, re.MULTILINE)[-1]] = dict(names)
    return after_section


def claims_on_the_first_result(result):
    settings, runs = result["settings"], result["runs"]
    accounts = [row for row in result["tables"]["cost_recovery"] if row["run"] == "eom_pc_opt_mix"]
    missing = {row["technology"]: row["missing_pct"] for row in accounts}
    loss = {name: -run["welfare_loss_pct"] for name, run in runs.items()}
    eue = {name: run["eue_mwh"] for name, run in runs.items()}
    ldes = result["credit_curves"]["stores"]["ldes"]
    return [
        f"{settings['peak_mw']:.0f} MW of peak demand",
        f"capped at ${settings['price_cap']:,.0f}/MWh",
        f"(VOLL) of ${settings['voll']:,.0f}/MWh",
        f"limit of {settings['ei']:g} g/kWh, over {len(result['years'])} weather years",
        f"worth {missing['ldes']:.0f}% of LDES's fixed costs, and {missing['ccgt']:.0f}% of the gas plant's",
        f"{ldes['baseline_hours']:.0f}-hour LDES reduces unserved energy as much as {ldes['baseline_credit']:.2f} MW",
        f"at ${runs['e_cm']['capacity_price'] / 1000:.0f} per firm kW",
        f"{loss['eom_pc']:.2f}% with the cap alone, and {loss['e_cm']:.2f}% with a capacity market",
        f"raises EUE from {eue['eom_voll']:.0f} to {eue['eom_pc']:.0f} MWh",
        f"brings it back to {eue['e_cm']:.0f}.",
        f"{len(result['years'])} years hold {result['credit_evidence']['events']} scarcity events",
    ]


def claims_on_the_readers_own_system(session, result_before):
    built = session["result"]["runs"]["e_cm"]["capacity_mw"]
    assert result_before["runs"]["e_cm"]["capacity_mw"]["battery"] > built["battery"] == 0
    ldes = session["sweep"].query("run == 'e_cm'")["capacity_mw_ldes"]
    return [
        f"{session['gas'].max_mw:.0f} MW of existing unabated gas",
        f"{built['old-gas']:.1f} MW of the old gas plant stays open",
        f"At ${ldes[ldes == 0].index.max():.0f}/kWh no LDES is built",
    ]


@pytest.mark.integration
def test_the_tutorial_runs_and_its_figures_are_what_it_gives(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    page = PAGE.read_text(encoding="utf-8")
    sessions = follow(page, capsys)
    first, last = sessions["A first result"], sessions["A sweep"]

    prose = unwrapped(BLOCK.sub("", page))
    claims = claims_on_the_first_result(first["result"])
    claims += claims_on_the_readers_own_system(last, sessions["Your own weather"]["result"])
    assert [claim for claim in claims if claim not in prose] == []

    from_files = run_cli(capsys, "solve", "--data", "stand-in", "--scenario", "mine.toml", "--json").json
    assert from_files["settings"] == last["result"]["settings"]
    assert from_files["data"]["fingerprint"] == last["weather"].fingerprint


def test_the_tutorials_first_result_is_precomputed(workspace):
    assert "ldes-dash solve --ei 5\n" in PAGE.read_text(encoding="utf-8")
    assert workspace.is_done(workspace.request({"ei": 5}))


def code_cells():
    cells = json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


def run_cell(cell, names):
    """Run a cell that ends in an expression, and return the value that Jupyter would show."""
    *statements, last = ast.parse("".join(cell["source"])).body
    exec(compile(ast.Module(statements, []), NOTEBOOK.name, "exec"), names)
    return eval(ast.unparse(last), names)


def assert_same_table(stored_html, fresh_html):
    """Labels must be equal. A figure may round the other way in its last digit on another machine."""
    stored, fresh = (re.findall(r"<(t[hd])>(.*?)</t[hd]>", html) for html in (stored_html, fresh_html))
    assert any(tag == "td" for tag, _ in stored)
    for (tag, was), (_, now) in zip(stored, fresh, strict=True):
        if tag == "th":
            assert was == now
        else:
            last_digit = 10.0 ** -len(was.partition(".")[2])
            assert round(abs(float(now) - float(was)) / last_digit) <= 1, f"The notebook shows {was}, but gives {now}."


def test_the_notebook_ships_with_clean_outputs_from_one_run():
    cells = code_cells()
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert all(cell["outputs"] for cell in cells)
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert not [output for output in outputs if output["output_type"] == "error" or output.get("name") == "stderr"]
    assert "image/png" in outputs[-1]["data"], "A git host cannot draw the chart without a picture of it."
    assert NOTEBOOK.stat().st_size < 150_000


@pytest.mark.integration
def test_the_notebooks_stored_outputs_agree_with_a_fresh_run(capsys):
    names = {}
    *cells, chart_cell = code_cells()
    for cell in cells:
        value = run_cell(cell, names)
        *printed, shown = cell["outputs"]
        assert capsys.readouterr().out == "".join(line for output in printed for line in output["text"])
        if isinstance(value, pd.DataFrame):
            assert_same_table("".join(shown["data"]["text/html"]), value.to_html())
        else:
            assert "".join(shown["data"]["text/plain"]) == repr(value)
    (ldes,) = (trace for trace in run_cell(chart_cell, names).data if trace.name == "LDES")
    assert list(ldes.x) == [2.5, 5, 10, 15, 20]
    assert ldes.y[0] > ldes.y[-1] > 0
    assert len(names["intervals"]) == 40 * 3600
