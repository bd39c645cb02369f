import codecs

import pytest

from edps.errors import InputError
from edps.files.json import read_json
from edps.files.text import read_text

TEXT = 'name = "강남대로 Straße"\nlength_m = 12.5\n'


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "file").write_bytes(data)
        return tmp_path / "file"

    return save


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_reads_alike(saved, encoding, ending, caplog):
    assert read_text(saved(TEXT.replace("\n", ending).encode(encoding))) == TEXT
    assert not caplog.messages


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("강남대로", "cp949"),
        ("길", "cp949"),
        ("테헤란로 2번 교차로 (A동)", "cp949"),
        ("Größe", "cp1252"),
        ("Äänekoski", "cp1252"),
        ("Côte d\u2019Azur, 5° \u2013 créée", "cp1252"),
        ("表参道ルート", "cp932"),
        ("Улица Мира", "cp1251"),
        ("Ленинградский проспект, перекрёсток", "cp1251"),
    ],
)
def test_a_code_page_is_found_and_named(saved, name, page, caplog):
    text = f'name = "{name}"\n'
    assert read_text(saved(text.encode(page))) == text
    assert page in caplog.text


def test_an_xml_declaration_names_the_code_page(saved):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?><a>Łódź</a>'
    assert read_text(saved(text.encode("iso-8859-2"))) == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (codecs.BOM_UTF8 + b" \r\n", "empty"),
        (b"PK\x03\x04\x14\x00", "Save the sheet as CSV"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        ("é à ü\nstray ".encode() + b"\xe9", "line 2: the text is damaged"),
        ("a\nb".encode("utf-16")[:-1], "line 2: the text is damaged"),
    ],
)
def test_what_is_not_text_is_refused_with_its_cause(saved, data, cause):
    with pytest.raises(InputError, match=cause):
        read_text(saved(data))


def test_a_file_past_the_limit_a_folder_and_a_missing_file_are_refused(saved, tmp_path):
    assert read_text(saved(b"12345"), max_bytes=5) == "12345"
    with pytest.raises(InputError, match="over the limit"):
        read_text(saved(b"123456"), max_bytes=5)
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")


def test_json_is_read_through_the_same_door(saved):
    assert read_json(saved('[{"a": 1.5}]'.encode("utf-16"))) == [{"a": 1.5}]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'[\n{"a": 1,}]', "line 2"),
        (b'{"a": 1, "a": 2}', "'a' is given twice"),
        (b"[" * 200_000, "nested too deeply|not JSON"),
        (b"1" * 5000, "too many digits"),
    ],
    ids=["comma", "twice", "deep", "long"],
)
def test_bad_json_is_refused(saved, data, cause):
    with pytest.raises(InputError, match=cause):
        read_json(saved(data))
