"""Read and write TOML files."""

import re
import textwrap
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from edps.errors import InputError
from edps.files.kinds import FASTSIM_VEHICLE, refuse_known_kind
from edps.files.text import quoted, read_text

MAX_TOML_BYTES = 20_000_000
LINE_WIDTH = 100

# The parser's time and memory grow with the square of a key's depth.
_ENDLESS_KEY = r"(?m)(?:^|[{,])(?:[^.,{#=\n]*+\.){200}"
_CURES = (
    (r"[\u2018\u2019\u201c\u201d\u201e]", 'Use straight quotation marks ("), not curly ones.'),
    (r"=\s*[+-]?[\d.]+[, ']\d", "Write numbers with a decimal point and no thousands separator."),
    (r'"[^"]*\\', "Put a Windows path in single quotation marks, or write it with / for \\."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    (r"=\s*[+-]?[\d.]+\s*[A-Za-z%]", "Give the number alone: its unit is in the key's name."),
    (r"[=\[,]\s*[+-]?(\.\d|\d+\.(?!\d)|0\d)", "Write numbers as 0.5, 5.0 or 5."),
    (r"=\s*[^\W\d]", 'Put text in quotation marks, as in name = "High Street".'),
    (r"^\s*(;|//)", "Begin a comment with #."),
    (r"^[\w-]+:(\s|$)", "This looks like YAML, which is not read. Write it as key = value."),
    (r"^[^=\[,;\t]*[,;\t][^=]*$", "This looks like a table. `route import` makes a route of one."),
    (r"^[^=\[]*$", "Write each line as key = value, or begin it with # to make it a comment."),
)


class Document(dict[str, Any]):
    """A file's tables, which keep its text so that errors can name a line."""

    text = ""


def read_toml(path: Path, most_blocks: Mapping[str, int] | None = None) -> dict[str, Any]:
    """`most_blocks` limits `[[blocks]]` by name, and is checked before the far slower parsing."""
    text = read_text(path, MAX_TOML_BYTES)
    for name, most in (most_blocks or {}).items():
        if (count := text.count(f"\n[[{name}]]")) > most:
            raise InputError(f"{path}: {count:,} {name}, over the limit of {most:,}. Keep fewer.")
    if not text.isascii():
        text = _mend_pasted_spaces(text)
    try:
        if re.search(_ENDLESS_KEY, text):
            raise RecursionError
        document = Document(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        refuse_known_kind(text, path)
        raise _syntax_error(path, text, str(error)) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{path}: a value is nested too deeply or has too many digits. Simplify it."
        ) from None
    if "format" not in document and FASTSIM_VEHICLE.fits(text):
        raise FASTSIM_VEHICLE.refusal(path)
    document.text = text
    return document


def _mend_pasted_spaces(text: str) -> str:
    """Web pages and word processors leave look-alike spaces and minus signs outside strings."""
    plain = {"\xa0": " ", "\u202f": " ", "\u3000": " ", "\u200b": "", "\ufeff": "", "\u2212": "-"}
    strings = (
        r'''"""(?s:.*?)(?:"""|\Z)|\'\'\'(?s:.*?)(?:\'\'\'|\Z)|"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'?'''
    )
    return re.sub(rf"{strings}|#.*|[{''.join(plain)}]", lambda m: plain.get(m[0], m[0]), text)


def _syntax_error(path: Path, text: str, message: str) -> InputError:
    lines = text.rstrip().split("\n")
    cause, _, where = message.rpartition(" (at ")
    found = re.match(r"line (\d+)", where)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()[:1000]
    if re.search("twice|overwrite", cause):
        cure = "Give each key once; a table that repeats has double brackets, as in [[signals]]."
    elif not found:
        cure = "The file ends too soon: close the last bracket or quotation mark."
    else:
        cures = (cure for pattern, cure in _CURES if re.search(pattern, line.split("#")[0]))
        cure = next(cures, "Check the brackets, commas and quotation marks here and just above.")
    return InputError(f"{path}, line {number}: {quoted(line)} is not TOML ({cause[:100]}). {cure}")


def toml_text(table: Mapping[str, Any], comments: Iterable[str] = ()) -> str:
    """TOML laid out for editing: a `[[block]]` for each item, and lists of numbers filled."""
    printable = ("".join(c if c.isprintable() else " " for c in each) for each in comments)
    lines = [f"# {line}" for each in printable for line in textwrap.wrap(each, LINE_WIDTH - 2)]
    return "\n".join(lines + _table_lines(table, "")).lstrip("\n") + "\n"


def _table_lines(table: Mapping[str, Any], prefix: str) -> list[str]:
    import tomli_w

    own, nested = [], []
    for key, value in table.items():
        name = tomli_w.dumps({key: 0}).removesuffix(" = 0\n")
        listed = isinstance(value, list | tuple) and len(value) > 0
        if isinstance(value, Mapping):
            nested += ["", f"[{prefix}{name}]", *_table_lines(value, f"{prefix}{name}.")]
        elif listed and all(isinstance(item, Mapping) for item in value):
            for item in value:
                nested += ["", f"[[{prefix}{name}]]", *_table_lines(item, f"{prefix}{name}.")]
        elif listed and all(type(item) in (int, float) for item in value):
            own += _number_lines(name, ", ".join(map(repr, value)))
        elif value is not None:
            own.append(tomli_w.dumps({key: value}).rstrip("\n"))
    return own + nested


def _number_lines(name: str, numbers: str) -> list[str]:
    if len(line := f"{name} = [{numbers}]") <= LINE_WIDTH:
        return [line]
    rows = re.findall(rf"\S.{{0,{LINE_WIDTH - 6}}},", numbers + ",")
    return [f"{name} = [", *(f"    {row}" for row in rows), "]"]
