import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from edps.errors import InputError
from edps.files.schema.places import line_in_toml
from edps.files.toml import read_toml, toml_text


@pytest.fixture
def read(tmp_path):
    def write_and_read(text):
        (tmp_path / "f.toml").write_text(text, encoding="utf-8")
        return read_toml(tmp_path / "f.toml")

    return write_and_read


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("mass_kg = 1644,3", "decimal point"),
        ("name = \u201cBolt\u201d", "straight quotation marks"),
        ("name = Bolt", "Put text in quotation marks"),
        ("mass_kg = 1644 kg", "number alone"),
        (r'route = "C:\Users\road.toml"', "single quotation marks"),
        ("wheel = True", "lower case"),
        ("share = .5", "as 0.5"),
        ("format = 2", "each key once"),
        ("values = [1, 2", "ends too soon"),
    ],
)
def test_a_typing_slip_gets_its_line_and_cure(read, line, cure):
    with pytest.raises(InputError, match=f"f.toml, line 2: .*{cure}"):
        read(f"format = 1\n{line}\n")


def test_pasted_spaces_and_minus_signs_are_mended_outside_text_only(read):
    assert read('a\xa0=\xa0\u22125 # it\'s\nb\xa0= "x\xa0y"') == {"a": -5, "b": "x\xa0y"}


@pytest.mark.parametrize("text", ["a = " + "[" * 5000, "a." * 5000 + "b = 1"], ids=["list", "key"])
def test_endless_nesting_is_refused(read, text):
    with pytest.raises(InputError, match="nested too deeply"):
        read(text)


LAID_OUT = '''note = """
red_s = 0
"""
[grade]
percent = [
    1, 2,  # a, b
    3,
]
[[signals]]
red_s = 1
[[signals]]
red_s = 2
[signals.head]
side = "left"
'''


@pytest.mark.parametrize(
    ("place", "line"),
    [
        (("red_s",), None),
        (("grade", "percent", 1), 6),
        (("grade", "percent", 2), 7),
        (("signals", 1, "red_s"), 12),
        (("signals", 1, "absent"), 11),
        (("signals", 1, "head", "side"), 14),
    ],
)
def test_a_place_is_traced_to_its_line(place, line):
    assert line_in_toml(LAID_OUT, place) == line


@given(st.text(), st.lists(st.floats(allow_nan=False), max_size=40))
def test_what_is_written_reads_back_the_same(text, numbers):
    table = {"items": [{"a b": text, "in": {"n": 1}}] * 2, "curve": {"x": numbers}, "name": text}
    assert tomllib.loads(toml_text(table, comments=[text])) == table
