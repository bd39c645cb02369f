"""Set up and start EDPS Drive, with nothing installed but Python.

    python run.py            open the application
    python run.py COMMAND    any command; see --help
    python run.py --tests    run the tests; further arguments go to pytest
    python run.py --checks   run ruff, mypy (also as for Windows) and import-linter

It keeps an environment in .venv, with the versions in constraints.txt, and makes it again if it is
missing, broken or out of date. On Windows, double-click this file or run.bat.
"""

from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
import traceback
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
CONSTRAINTS = ROOT / "constraints.txt"
ON_WINDOWS = os.name == "nt"
TOOLS = VENV / ("Scripts" if ON_WINDOWS else "bin")
PYTHON = TOOLS / ("python.exe" if ON_WINDOWS else "python")
OLDEST_PYTHON = (3, 11)
EXTRAS = {"parquet": "--format", "mdf": "--format", "lsl": "--markers"}  # and the option of each
CHECKS = (
    ("ruff", "check"),
    ("ruff", "format", "--check"),
    ("mypy",),
    ("mypy", "--platform", "win32"),
    ("lint-imports",),
)
INTERRUPTED = 130


def say(words: str) -> None:
    print(words, file=sys.stderr, flush=True)  # standard output belongs to the command


def extra_requirements(extras: tuple[str, ...]) -> list[str]:
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [line for extra in extras for line in project["optional-dependencies"][extra]]


def extras_asked_for(arguments: list[str]) -> list[str]:
    words = f" {' '.join(arguments)} ".replace("=", " ")
    return [extra for extra, option in EXTRAS.items() if f" {option} {extra} " in words]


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


def pip_install(*arguments: str) -> bool:
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    return subprocess.run([*pip, *arguments], stdout=sys.stderr).returncode == 0


def install(requirements: list[str], what: str) -> None:
    """At the exact versions if this Python can have them, and else within the ranges."""
    asked = "\n".join([str(ROOT), *requirements]).encode(errors="replace")
    digest = hashlib.sha256(asked + CONSTRAINTS.read_bytes()).hexdigest()
    stamp = VENV / f"installed-{what.replace(' ', '-')}"
    done, _, how = stamp.read_text(encoding="ascii").partition(" ") if stamp.exists() else ("",) * 3
    if done != digest:
        say(f"Installing {what}. This needs the network, and takes a minute or two, once ...")
        # Without a wheel for this Python, pip would try to compile numpy and the like.
        if pip_install("--only-binary=:all:", "--constraint", str(CONSTRAINTS), *requirements):
            how = "exactly"
        else:
            say("The exact versions could not be installed. Falling back to the ranges ...")
            if not pip_install("--prefer-binary", *requirements):
                sys.exit(
                    "The installation failed; pip gives the cause above. Mend it and try again."
                )
            how = "loosely"
        stamp.write_text(f"{digest} {how}", encoding="ascii")
    if how == "loosely":
        say(
            f"Note: the versions in constraints.txt could not be installed for {what}, so others "
            "within the ranges are in use, and results may differ slightly from another "
            f"computer's. To try again, delete {VENV}."
        )


def hand_over(arguments: list[str]) -> int:
    """Become the environment's Python, so that signals and the exit code are the program's."""
    command = [str(PYTHON), *arguments]
    if not ON_WINDOWS:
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
        for extra in extras_asked_for(arguments):
            install(extra_requirements((extra,)), f"the {extra} extra")
        return hand_over([str(ROOT / "main.py"), *arguments])
    install(extra_requirements(("dev", *EXTRAS)), "the test tools and the extras")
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


def start(arguments: list[str]) -> int:
    try:
        code = main(arguments)
    except KeyboardInterrupt:
        say("Stopped. Run this again to finish the set-up.")
        code = INTERRUPTED
    except SystemExit as stop:
        say(str(stop))
        code = 1
    except OSError as error:
        say(
            f"The set-up failed ({error}). Check that all of {ROOT} is there and can be written to."
        )
        code = 1
    except Exception:
        traceback.print_exc()
        code = 1
    # After a double click, the console closes with this program, and the error with it.
    if ON_WINDOWS and not arguments and code not in (0, INTERRUPTED) and os.isatty(0):
        say("Press Enter to close this window.")
        with suppress(EOFError, KeyboardInterrupt):
            input()
    return code


if __name__ == "__main__":
    sys.exit(start(sys.argv[1:]))
