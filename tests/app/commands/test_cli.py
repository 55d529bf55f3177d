"""The output encoding and error handling that all commands share, and their behaviour on Windows."""

import io
import json
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from ldes_dash.cli import COMMANDS, main
from ldes_dash.persistence.workspace import Workspace
from tests.helpers import SMALL_FLAGS, hourly_table, run_cli


@pytest.fixture
def redirected(monkeypatch):
    """Return a function that runs a command with both streams redirected as on Windows, and gives their bytes."""
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)

    def run(*words):
        out = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
        err = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
        with monkeypatch.context() as patch, suppress(SystemExit):
            patch.setattr(sys, "stdout", out)
            patch.setattr(sys, "stderr", err)
            main(words)
        return out.buffer.getvalue(), err.buffer.getvalue()

    return run


@pytest.mark.parametrize("command", COMMANDS)
def test_redirected_help_is_whole(capsys, redirected, command):
    assert redirected(command, "--help")[0].decode().splitlines() == run_cli(capsys, command, "--help").out.splitlines()


def test_redirected_results_and_errors_are_utf_8(redirected):
    assert "Welfare loss" in redirected("solve")[0].decode()
    assert json.loads(redirected("solve", "--json")[0].decode("ascii"))["net_cone"] > 0
    assert "Łódź" in redirected("solve", "--data", "Łódź")[1].decode()


def test_an_encoding_that_the_user_chose_is_kept(redirected, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert "CO\\u2082" in redirected("solve", "--help")[0].decode("cp1252")


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (EOFError("Ran out of input"), "Error: Unexpected EOFError: Ran out of input"),
        (MemoryError(), "ran out of memory"),
        (KeyboardInterrupt(), "Stopped by Ctrl-C."),
    ],
)
def test_a_solve_that_ends_early_says_why(capsys, monkeypatch, error, message):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(Workspace, "compute", fail)
    ran = run_cli(capsys, "solve", *SMALL_FLAGS)
    assert ran.code == 1
    assert message in ran.err.splitlines()[-1]


def test_a_pattern_that_the_shell_left_alone_is_expanded(capsys, tmp_path, workspace):
    hourly_table().to_csv(tmp_path / "mine.csv", index=False)
    assert run_cli(capsys, "data", "add", tmp_path / "*.csv").code == 0
    assert workspace.datasets.named("mine").years == (2021,)


def test_a_table_that_a_spreadsheet_holds_open_is_named(capsys, tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", locked)
    ran = run_cli(capsys, "sweep", "--out", tmp_path / "sweep.csv")
    assert ran.code == 1
    assert "sweep.csv cannot be written (Access is denied). Close it if it is open" in ran.err
