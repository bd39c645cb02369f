import ast
import errno
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from edps import InputError
from edps.files import save
from edps.files.save import probe_folder, save_text, save_with_backup, saving
from tests.conftest import ROOT
from tests.holding import held


@pytest.fixture
def old(tmp_path):
    save_text(path := tmp_path / "kit.toml", "old")
    return path


@pytest.mark.parametrize(
    "saver", [lambda p, text: save_text(p, text, replace=True), save_with_backup]
)
def test_a_save_outlasts_a_virus_scanner(old, saver):
    with held(old, for_s=0.6):
        saver(old, "new")
    assert old.read_text() == "new"


def test_a_file_that_stays_held_is_named_and_left_as_it_was(old, monkeypatch):
    monkeypatch.setattr(save, "PATIENCE_S", 0.1)
    with held(old), pytest.raises(InputError, match=r"kit\.toml: cannot be written.*has it open"):
        save_text(old, "new", replace=True)
    assert (old.read_text(), list(old.parent.iterdir())) == ("old", [old])


def test_a_writer_that_fails_leaves_nothing(tmp_path):
    with pytest.raises(ZeroDivisionError), saving(tmp_path / "plot.png") as draft:
        draft.write_text(draft.suffix)
        raise ZeroDivisionError
    assert not list(tmp_path.iterdir())


def test_threads_may_save_into_one_folder(tmp_path):
    names = [str(number) for number in range(20)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda name: save_text(tmp_path / name, name), names))
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {n: n for n in names}


def test_a_folder_is_probed_once_and_left_clean(tmp_path, monkeypatch):
    probe_folder(tmp_path)
    assert not list(tmp_path.iterdir())
    tries = []

    def refuse(*given):
        tries.append(given)
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patch, pytest.raises(PermissionError):
        patch.setattr(os, "open", refuse)
        probe_folder(tmp_path)
    assert len(tries) == 1


def test_tempfile_is_never_pointed_at_a_folder():
    """On Windows it would try one that it may not write for hours."""
    found = [
        f"{path.relative_to(ROOT)}:{call.lineno}"
        for package in ("edps", "sim", "hardware", "sessions", "ui")
        for path in (ROOT / package).rglob("*.py")
        if "tempfile" in (text := path.read_text(encoding="utf-8"))
        for call in ast.walk(ast.parse(text))
        if isinstance(call, ast.Call) and any(given.arg == "dir" for given in call.keywords)
    ]
    assert not found
