import pytest

from edps.errors import InputError
from edps.files import library
from edps.files.save import save_text, save_with_backup
from edps.vehicle.file import BUNDLED


def test_adding_never_overwrites_or_hides_a_file(home):
    first = library.add("van", "one", BUNDLED)
    assert library.add("van", "one", BUNDLED) == first == home / "vehicles" / "van.toml"
    assert library.add("VAN", "two", BUNDLED).stem == "VAN-2"
    assert library.add("bolt-ev", "three", BUNDLED).stem == "bolt-ev-2"
    assert first.read_text(encoding="utf-8") == "one"


def test_a_bundled_name_keeps_its_meaning_and_the_users_file_is_still_listed(home):
    save_text(home / "vehicles" / "bolt-ev.toml", "mine")
    save_text(home / "vehicles" / "._bolt-ev.toml", "left by macOS")
    assert library.find("bolt-ev", BUNDLED).parent == BUNDLED
    assert library.find("bolt-ev (yours)", BUNDLED).parent == home / "vehicles"
    assert not any(name.startswith(".") for name in library.catalogue(BUNDLED))


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'bolt-ev'"):
        library.find("Bolt_EV", BUNDLED)


@pytest.mark.parametrize(
    ("name", "stem"),
    [("../a/b: c?", "a-b-c"), ("NUL", "_NUL"), ("...", "unnamed"), ("강남 대로", "강남-대로")],
)
def test_names_are_made_safe_for_files(name, stem):
    assert library.file_stem(name) == stem


def test_saving_keeps_what_was_there(tmp_path):
    path = tmp_path / "new" / "a.toml"
    assert save_with_backup(path, "one") is None
    assert save_with_backup(path, "one") is None
    kept = [save_with_backup(path, text) for text in ("two", "three")]
    assert [each.read_text(encoding="utf-8") for each in (*kept, path)] == ["one", "two", "three"]
    with pytest.raises(InputError, match="exists already"):
        save_text(path, "four")
    with pytest.raises(InputError, match="cannot be written"):
        save_text(path / "inside.toml", "five")
