"""run.py: what it asks of pip, and how it fails."""

import re
import subprocess
import tomllib
from unittest.mock import Mock

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import run


@pytest.fixture
def pip(monkeypatch, tmp_path):
    """Stands in for every command that run.py starts, and succeeds unless told otherwise."""
    (tmp_path / "ready").touch()
    (tmp_path / "constraints.txt").write_text("numpy==2.4.6", encoding="utf-8")
    monkeypatch.setattr(run, "VENV", tmp_path)
    monkeypatch.setattr(run, "CONSTRAINTS", tmp_path / "constraints.txt")
    monkeypatch.setattr(run, "hand_over", lambda arguments: 0)
    monkeypatch.setattr(run, "environment_works", lambda: True)
    monkeypatch.setattr(subprocess, "run", started := Mock(return_value=Mock(returncode=0)))
    return started


def commands(pip):
    return [" ".join(call.args[0]) for call in pip.call_args_list]


def test_every_requirement_has_an_exact_version_within_its_range():
    lines = re.findall(r"^[^#\n].*", run.CONSTRAINTS.read_text(encoding="utf-8"), re.MULTILINE)
    assert [line for line in lines if not re.fullmatch(r"[\w.-]+==[\w.]+", line)] == []
    pins = {canonicalize_name(name): pin for name, pin in (line.split("==") for line in lines)}
    project = tomllib.loads((run.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    ranges = (run.ROOT / "requirements.txt").read_text(encoding="utf-8").split()
    ranges += run.extra_requirements(tuple(project["optional-dependencies"]))
    for each in map(Requirement, ranges):
        assert pins[canonicalize_name(each.name)] in each.specifier, each


def test_the_exact_versions_are_installed_once_and_again_when_they_change(pip, capsys):
    assert run.start([]) == run.start([]) == 0
    assert pip.call_count == 1
    run.CONSTRAINTS.write_text("numpy==2.4.7", encoding="utf-8")
    run.start([])
    assert [f"--constraint {run.CONSTRAINTS}" in line for line in commands(pip)] == [True, True]
    assert "ranges" not in capsys.readouterr().err


def test_it_falls_back_to_the_ranges_and_says_so_at_every_start(pip, capsys):
    pip.side_effect = lambda command, **_: Mock(returncode="--constraint" in command)
    for _ in range(2):
        assert run.start([]) == 0
        said = capsys.readouterr()
        assert ("within the ranges are in use" in said.err, said.out) == (True, "")
    assert ["--constraint" in line for line in commands(pip)] == [True, False]


@pytest.mark.parametrize(
    ("arguments", "is_installed"),
    [("drive --markers lsl", True), ("drive --markers=lsl", True), ("drive --route lsl", False)],
)
def test_an_extra_is_installed_when_a_command_needs_it(pip, arguments, is_installed):
    run.start(arguments.split())
    assert any("pylsl" in line for line in commands(pip)) == is_installed


def test_the_checks_include_the_types_for_windows_and_one_failure_fails_them(pip, monkeypatch):
    monkeypatch.chdir(run.ROOT)
    pip.side_effect = lambda command, **_: Mock(returncode="win32" in command)
    assert run.start(["--checks"]) == 1


@pytest.mark.parametrize(
    ("on_windows", "arguments", "outcome", "waits"),
    [
        (True, [], 2, True),
        (True, [], SystemExit("The installation failed"), True),
        (True, [], PermissionError("denied"), True),
        (True, [], 0, False),
        (True, ["simulate"], 2, False),
        (False, [], 2, False),
    ],
)
def test_an_error_after_a_double_click_stays_on_screen(
    monkeypatch, on_windows, arguments, outcome, waits
):
    monkeypatch.setattr(run, "ON_WINDOWS", on_windows)
    monkeypatch.setattr(run, "main", Mock(side_effect=[outcome]))
    monkeypatch.setattr("os.isatty", lambda number: True)
    monkeypatch.setattr("builtins.input", asked := Mock())
    assert (run.start(arguments) == 0, asked.called) == (outcome == 0, waits)
