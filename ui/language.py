"""A study's language file: each phrase that a participant reads, and what to show instead."""

from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Literal
from unicodedata import normalize

from pydantic import Field

from edps.errors import InputError
from edps.files.save import save_with_backup
from edps.files.schema import Table, validate
from edps.files.text import quoted
from edps.files.toml import read_toml, toml_text
from sessions.questionnaires.file import BUNDLED, load_questionnaire
from sessions.study.file import Study, Text
from ui.toolkit.phrases import PLACEHOLDER, all_phrases

HEADER = (
    "Put each translation between the empty quotation marks. One left empty stays in English.",
    "Keep names in {braces} as they are, though you may move them. \\n starts a new line.",
)


class LanguageTable(Table):
    format: Literal[1]
    phrases: dict[str, Text] = Field(default={}, max_length=20_000)
    unused: dict[str, Text] = Field(default={})  # translations of what has since been reworded


def phrases_of(study: Study) -> list[str]:
    return [text for text in dict.fromkeys([*study.wording(), *all_phrases()]) if text]


def language_file(study: Study) -> Path:
    name = study.table.language or f"{study.path.stem}-language.toml"
    return study.path.parent / name.replace("\\", "/")


def load_language(study: Study) -> dict[str, str]:
    """The translations, by their English. A study without a language has none."""
    if not study.table.language:
        return {}
    path = language_file(study)
    translations = {key: text for key, text in _read(path).phrases.items() if text.strip()}
    # A file may serve several studies, which ask different ones of the bundled questionnaires.
    bundled = (load_questionnaire(each) for each in BUNDLED.glob("*.toml"))
    known = [*phrases_of(study), *(text for each in bundled for text in each.wording())]
    spelt = {normalize("NFC", text): text for text in known}
    if problem := next(_problems(translations, spelt), None):
        raise InputError(f"{path}: {problem}")
    return {spelt[normalize("NFC", english)]: text for english, text in translations.items()}


def write_language(study: Study) -> tuple[Path, int]:
    """Start the file or bring it up to date, losing nothing. Says how many phrases are empty."""
    path = language_file(study)
    old = _read(path) if path.exists() else LanguageTable(format=1)
    had = {
        k: text for part in (old.unused, old.phrases) for k, text in part.items() if text.strip()
    }
    phrases = {english: had.pop(english, "") for english in phrases_of(study)}
    text = toml_text({"format": 1}, HEADER) + _section("phrases", phrases) + _section("unused", had)
    save_with_backup(path, text)
    return path, sum(not text for text in phrases.values())


def untranslated(study: Study) -> list[str]:
    """A note for the operator, if a study in another language would show any English."""
    if not study.table.language:
        return []
    translations = load_language(study)
    left = [text for text in phrases_of(study) if text not in translations]
    note = f"{study.table.language} leaves {len(left)} in English, such as"
    return [f"{note} {quoted(first, 40)}." for first in left[:1]]


def _section(name: str, translations: dict[str, str]) -> str:
    """Every phrase in quotation marks, which a TOML writer leaves off a single word."""
    lines = (
        " = ".join(toml_text({"x": text}).removeprefix("x = ").rstrip() for text in pair)
        for pair in translations.items()
    )
    return "\n".join(["", f"[{name}]", *lines, ""]) if translations else ""


def _read(path: Path) -> LanguageTable:
    return validate(LanguageTable, read_toml(path), str(path))


def _problems(translations: dict[str, str], known: dict[str, str]) -> Iterator[str]:
    for english, text in translations.items():
        if normalize("NFC", english) not in known:
            close = get_close_matches(english[:300], known, 1)
            hint = f"Did you mean {quoted(close[0])}? " if close else ""
            yield (
                f"{quoted(english)} is not a phrase of this study. {hint}If the wording has "
                "changed, `study language` or Translate in the window brings the file up to date."
            )
        names = set(PLACEHOLDER.findall(english))
        stray = names and set("{}") & set(PLACEHOLDER.sub("", text))
        if stray or set(PLACEHOLDER.findall(text)) != names:
            wanted = ", ".join(f"{{{name}}}" for name in sorted(names)) or "no name in braces"
            yield f"the translation of {quoted(english)} must hold {wanted}, and no other braces."
