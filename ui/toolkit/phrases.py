"""Whatever a participant reads goes through `say`, so that a study can put it in another language.

Give `say` the English text itself, or one that `phrase` marked: `all_phrases` finds both.
"""

import ast
import re
import threading
from collections.abc import Mapping
from functools import cache
from pathlib import Path

PLACEHOLDER = re.compile(r"\{(\w+)\}")

_translations: dict[str, str] = {}
_parsing = threading.Lock()  # Python 3.11 cannot parse on two threads at once


def say(english: str, /, **values: object) -> str:
    """The text in the study's language, with each {name} filled in. Format numbers beforehand."""
    text = _translations.get(english, english)
    if not values:
        return text
    return PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), text)


def phrase(english: str, /) -> str:
    """Mark a text in a table or a constant, which `say` is given when it is drawn."""
    return english


def speak(translations: Mapping[str, str]) -> None:
    """Use these from now on. With none, it is English again."""
    _translations.clear()
    _translations.update(translations)


@cache
def all_phrases() -> tuple[str, ...]:
    """Read from the window's source, so that no list has to be kept by hand."""
    found = []
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_text(encoding="utf-8")
        if __name__ in source:
            texts = (call.args[0] for call in phrase_calls(source))
            found += [str(text.value) for text in texts if isinstance(text, ast.Constant)]
    return tuple(dict.fromkeys(found))


def phrase_calls(source: str) -> list[ast.Call]:
    with _parsing:
        tree = ast.parse(source)
    calls = [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("say", "phrase")
    ]
    return sorted(calls, key=lambda call: (call.lineno, call.col_offset))
