"""The project as a whole: its documented examples, its links and its start-up."""

import re
import subprocess
import sys
import tomllib

import pytest

from edps import __version__
from hardware.kit import load_kit
from tests.conftest import ROOT
from ui.cli.app import COMMANDS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_python_examples_run(capsys):
    text = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, {})
    plan, *_, trip, reds = capsys.readouterr().out.splitlines()
    assert reds == "0"
    assert plan.startswith("True ")
    assert float(trip.split()[1]) == pytest.approx(70 / 3.6, abs=0.3)


def test_the_example_kit_loads(tmp_path):
    text = (ROOT / "docs" / "rig.md").read_text(encoding="utf-8")
    (tmp_path / "kit.toml").write_text(re.findall(r"```toml\n(.*?)```", text, re.DOTALL)[0])
    assert load_kit(tmp_path / "kit.toml").brake.value(900) == 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text, broken = page.read_text(encoding="utf-8"), []
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        if not target.exists():
            broken.append(name)
        elif anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            if anchor not in [
                re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings
            ]:
                broken.append(f"{name}#{anchor}")
    assert not broken


def test_help_lists_every_command_without_heavy_imports():
    code = "import sys, runpy, atexit; atexit.register(lambda: print(*sys.modules)); "
    code += "runpy.run_path('main.py', run_name='__main__')"
    done = subprocess.run(
        [sys.executable, "-c", code, "--help"], cwd=ROOT, capture_output=True, text=True
    )
    words = set(done.stdout.split())
    assert words >= {module.rpartition(".")[2] for module in COMMANDS} - {"menu"}
    assert not words & {"numpy", "pygame", "pydantic", "scipy", "matplotlib"}


def test_the_version_is_the_one_that_sessions_record(cli):
    assert cli("--version").stdout.split()[-1] == __version__


def test_every_data_file_goes_into_the_wheel():
    tools = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]
    patterns = ["*.py", "*.pyc", ".*", *tools["setuptools"]["package-data"]["*"]]
    files = [
        path for name in tools["importlinter"]["root_packages"] for path in (ROOT / name).rglob("*")
    ]
    assert [path for path in files if path.is_file() and not any(map(path.match, patterns))] == []
