"""Set up and start EDPS Drive, with nothing installed but Python.

    python run.py            open the application
    python run.py COMMAND    any command; see --help
    python run.py --tests    run the tests; further arguments go to pytest
    python run.py --checks   run ruff, mypy and import-linter

It keeps an environment in .venv, and makes it again if it is missing, broken or out of date.
"""

from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
TOOLS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = TOOLS / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)
TEST_EXTRAS = ("dev", "parquet", "mdf", "lsl")
CHECKS = (("ruff", "check"), ("ruff", "format", "--check"), ("mypy",), ("lint-imports",))


def say(words: str) -> None:
    print(words, file=sys.stderr, flush=True)  # standard output belongs to the command


def extra_requirements(extras: tuple[str, ...]) -> list[str]:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [line for extra in extras for line in project["optional-dependencies"][extra]]


def stamp(requirements: list[str]) -> Path:
    """A file that exists once these requirements have been installed, in this place."""
    digest = hashlib.sha256("\n".join([str(ROOT), *requirements]).encode(errors="replace"))
    return VENV / f"installed-{digest.hexdigest()[:16]}"


def environment_works() -> bool:
    """False too when the Python that made it has been removed or upgraded."""
    if not (VENV / "ready").exists():
        return False
    try:
        return subprocess.run([PYTHON, "-S", "-c", ""], capture_output=True).returncode == 0
    except OSError:
        return False


def make_environment() -> None:
    say(f"Making a Python environment in {VENV} ...")
    if subprocess.run(
        [sys.executable, "-m", "venv", "--clear", VENV], stdout=sys.stderr
    ).returncode:
        sys.exit(
            "The environment could not be made. Check that this folder can be written to. "
            "On Debian and Ubuntu, first run: sudo apt install python3-venv"
        )
    (VENV / "ready").touch()


def install(requirements: list[str], what: str) -> None:
    if stamp(requirements).exists():
        return
    say(f"Installing {what}. This needs the network, and takes a minute or two, once ...")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*pip, *requirements], stdout=sys.stderr).returncode:
        sys.exit("The installation failed; pip gives the cause above. Mend it and run this again.")
    stamp(requirements).touch()


def hand_over(arguments: list[str]) -> int:
    """Become the environment's Python, so that signals and the exit code are the program's."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    child = subprocess.Popen(command)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the child gets Ctrl-C too, and saves its drive
    return child.wait()


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit(f"EDPS Drive needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    task = arguments[0] if arguments else ""
    if not environment_works():
        make_environment()
    install((ROOT / "requirements.txt").read_text(encoding="utf-8").split(), "the libraries")
    if task not in ("--tests", "--checks"):
        return hand_over([str(ROOT / "main.py"), *arguments])
    install(extra_requirements(TEST_EXTRAS), "the test tools and the optional exporters")
    os.chdir(ROOT)
    if task == "--tests":
        return hand_over(
            ["-m", "pytest", "-q", "--numprocesses=auto", "--maxprocesses=4", *arguments[1:]]
        )
    failed = False
    for tool, *flags in CHECKS:
        say(" ".join([tool, *flags]))
        failed |= subprocess.run([str(TOOLS / tool), *flags]).returncode != 0
    return int(failed)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run this again to finish the set-up.")
