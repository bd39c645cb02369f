"""Name a place in a file's tables, and find its line."""

import re
from collections import Counter

Place = tuple[str | int, ...]

_HEADING = re.compile(r"\s*(\[\[?)([^\[\],=]+)\]\]?\s*(?:#.*)?$")
_KEY = re.compile(r"""\s*([^\s=#\[{][^=#]*)=""")


def describe(place: Place) -> str:
    """`signals[3].red_s`, counting from 1 as people do."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part[:60]}" for part in place)
    return "".join(c if c.isprintable() else "?" for c in "".join(parts).removeprefix("."))


def line_in_toml(text: str, place: Place) -> int | None:
    """The line of the value, or else of the nearest thing that holds it.

    The TOML parser keeps no positions, so this follows headings and keys through valid text.
    """
    lines = text.split("\n")
    items: Counter[Place] = Counter()
    table: Place = ()
    best, depth, in_string = None, 0, False
    for number, line in enumerate(lines, 1):
        skip = in_string
        in_string ^= (line.count('"""') + line.count("'''")) % 2 == 1
        if skip:
            continue
        if heading := _HEADING.match(line):
            *parents, name = _parts(heading[2])
            table = ()
            for parent in parents:
                table += (parent,)
                table += (items[table] - 1,) if items[table] else ()
            table += (name,)
            if heading[1] == "[[":
                items[table] += 1
                table += (items[table] - 1,)
            here = table
        elif key := _KEY.match(line):
            here = (*table, *_parts(key[1]))
        else:
            continue
        shared = min(len(here), len(place))
        if shared > depth and here[:shared] == place[:shared]:
            best, depth = number, shared
    if best and depth < len(place) and isinstance(index := place[depth], int):
        return best + _lines_to_item(lines[best - 1 :], index)
    return best


def _parts(key: str) -> list[str]:
    return [part.strip().strip("\"'") for part in key.split(".")]


def _lines_to_item(lines: list[str], index: int) -> int:
    """How far below its key a list's item begins."""
    nesting = commas = 0
    for below, line in enumerate(lines):
        for token in re.findall(r""""[^"]*"|'[^']*'|#.*|[\[\]{},]|[^\s\[\]{},#]+""", line):
            if nesting == 1 and commas == index and token[0] != "#":
                return below
            commas += nesting == 1 and token == ","
            nesting += (token in ("[", "{")) - (token in ("]", "}"))
        if nesting == 0:
            break
    return 0
