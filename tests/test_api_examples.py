"""Every public name is documented in full, its examples run, and docs/api.md says the same."""

import doctest
import pydoc
import subprocess
import sys
from pathlib import Path

import pytest

import ldes_model
from ldes_model import Generator, Scenario, Storage, read_weather
from ldes_model.importers.weather.choices import Choices
from tests.api_page import api_page, public_names

each_public_name = pytest.mark.parametrize("public", public_names(), ids=lambda public: public.name)


@each_public_name
def test_it_has_an_example_that_runs(public, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(public.sections.get("Examples", ""), {}, public.name, None, 0)
    assert any(example.want for example in test.examples), "Add an Examples section that shows some output."
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert not runner.run(test, out=report.append).failed, "".join(report)


@each_public_name
def test_its_parameters_and_what_it_returns_are_described(public):
    entries = public.entries("Parameters")
    described = [name.strip(" *") for entry in entries for name in entry.name.split(",")]
    expected = {parameter.name for parameter in public.parameters}
    if public.value is read_weather:  # its keyword arguments are described one by one
        expected = expected - {"choices"} | set(Choices.model_fields)
    assert sorted(described) == sorted(expected)
    assert all(entry.text for entry in entries)
    if public.is_callable and not isinstance(public.value, type):
        assert public.entries("Returns")


@pytest.mark.parametrize("kind", [Scenario, Generator, Storage])
def test_help_shows_every_declared_setting_with_its_unit(kind):
    shown = " ".join(pydoc.render_doc(kind, renderer=pydoc.plaintext).replace(" | ", " ").split())
    for name, setting in kind.settings().items():
        assert f"{name} : {setting.python_type}" in shown
        assert f"{setting.label}. {setting.help}" in shown
        assert setting.allowed == "text" or setting.allowed in shown


def test_the_package_lists_its_public_names_before_they_are_loaded():
    assert set(ldes_model.__all__) <= set(dir(ldes_model))


def test_the_classes_load_when_python_strips_docstrings():
    subprocess.run([sys.executable, "-B", "-OO", "-c", "from ldes_model import Scenario; Scenario()"], check=True)


def test_the_api_page_is_current():
    page = (Path(__file__).parents[1] / "docs/api.md").read_text(encoding="utf-8")
    assert page == api_page(), "python -m tests.api_page > docs/api.md"
