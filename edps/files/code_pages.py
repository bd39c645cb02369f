"""Work out which Windows code page a file that is not Unicode was saved in."""

import logging
import re
from pathlib import Path

CODE_PAGES = {
    "cp1252": "Western European",
    "cp949": "Korean",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "mac_roman": "Mac Western European",
}
SAMPLE_WORDS = 500
WESTERN_SIGNS = "°²³µ±·€£§©®«»¿¡ºª\N{MULTIPLICATION SIGN}\xa0"
WESTERN_PUNCTUATION = "\u2013\u2014\u2018\u2019\u201c\u201d\u201e\u2022\u2026"


def decode_legacy(data: bytes, path: Path) -> str | None:
    """The text, with a logged warning that says what was guessed.

    Digits and keys are the same in all of these, so a wrong guess can spoil only names.
    """
    lines = (line for line in data.splitlines() if not line.isascii())
    words = (word for line in lines for word in re.split(rb"""[\s,;"'<>=()]+""", line))
    foreign = list(dict.fromkeys(word for word in words if not word.isascii()))[:SAMPLE_WORDS]
    if any(_is_utf8_word(word) for word in foreign):
        return None
    page = _guess(b" ".join(foreign))
    try:
        text = data.decode(page)
    except UnicodeDecodeError:
        return None
    logging.getLogger("edps.files").warning(
        "Note: %s is not Unicode, and was read as %s (%s). If names look wrong, save it as UTF-8.",
        *(path, CODE_PAGES[page], page),
    )
    return text


def _is_utf8_word(word: bytes) -> bool:
    """Whether a word is too long to be valid UTF-8 by chance, which shows a mixed file."""
    try:
        return len(word) - len(word.decode("utf-8")) >= 6
    except UnicodeDecodeError:
        return False


def _guess(sample: bytes) -> str:
    # Statistical detection is unreliable on the word or two that these files hold, so the two
    # likeliest cases are recognised by their shape first.
    if _looks_korean(sample.decode("cp949", "replace")):
        return "cp949"
    if _looks_western(sample.decode("cp1252", "replace")):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best and best.encoding in CODE_PAGES else "cp1252"


def _looks_korean(text: str) -> bool:
    """Words of everyday Hangul. Other scripts come out as rare syllables or Chinese characters."""
    letters = [char for char in text if not char.isascii() and char.isalpha()]
    everyday = sum("가" <= char <= "힣" and len(char.encode("euc_kr")) == 2 for char in letters)
    in_words = re.search(r"[가-힣]{2}|(?<![A-Za-z])[가-힣](?![A-Za-z])", text)
    return "\ufffd" not in text and bool(in_words) and everyday >= 0.85 * len(letters)


def _looks_western(text: str) -> bool:
    """Accents come singly or in pairs among plain letters."""
    foreign = {char for char in text if not char.isascii()}
    usual = all(c.isalpha() or c in WESTERN_SIGNS + WESTERN_PUNCTUATION for c in foreign)
    return usual and not re.search(r"[À-ÿ]{3}|[a-zƒ][ŠŽŒŸƒ]", text)
