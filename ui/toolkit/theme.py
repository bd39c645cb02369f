"""Colours and type for every screen. The fonts are the Noto faces that ship with pygame_gui."""

from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from unicodedata import normalize

import pygame

Colour = tuple[int, int, int]

BACKGROUND: Colour = (14, 19, 27)
PANEL: Colour = (24, 31, 42)
RAISED: Colour = (38, 48, 63)  # buttons, fields and the empty part of a bar
OUTLINE: Colour = (62, 76, 96)
TEXT: Colour = (238, 243, 248)
MUTED: Colour = (150, 164, 182)
ACCENT: Colour = (84, 176, 255)  # also the planner's colour
REGEN: Colour = (52, 214, 170)
FRICTION: Colour = (255, 142, 66)
WARNING: Colour = (255, 200, 64)
DANGER: Colour = (226, 44, 52)
GHOST: Colour = (186, 160, 255)
# The green leans to blue, as real signals do, so that it differs from red for most drivers.
PHASES: dict[str, Colour] = {"red": (255, 48, 40), "yellow": (255, 200, 24), "green": (0, 240, 160)}

LATIN, KOREAN = "NotoSans-{}.ttf", "NotoSansKR-{}.ttf"
_FACES = (
    (0x1100, 0x11FF, KOREAN),  # Hangul letters
    (0x2190, 0x21FF, KOREAN),  # arrows
    (0x25A0, 0x26FF, KOREAN),  # shapes
    (0x2E80, 0xD7FF, KOREAN),  # kana, Chinese characters and Hangul syllables
    (0xF900, 0xFAFF, KOREAN),
    (0xFF00, 0xFFEF, KOREAN),
)


def mix(start: Colour, end: Colour, share: float) -> Colour:
    """The colour `share` of the way from `start` to `end`."""
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(start, end, strict=True))
    return red, green, blue


@cache
def font_path(bold: bool = False, face: str = LATIN) -> Path | None:
    """The font's file: pygame_gui's, else one of the system's, else None for pygame's own."""
    package = find_spec("pygame_gui")
    if package and package.origin:
        path = Path(package.origin).parent / "data" / face.format("Bold" if bold else "Regular")
        if path.is_file():
            return path
    pygame.font.init()
    korean = ("malgungothic", "applesdgothicneo", "notosanscjkkr", "nanumgothic")
    latin = ("notosans", "segoeui", "helveticaneue", "dejavusans")
    found = pygame.font.match_font(korean if face == KOREAN else latin, bold)
    return Path(found) if found else None


@lru_cache(maxsize=64)
def font(size_px: int, bold: bool = False, face: str = LATIN) -> pygame.font.Font:
    pygame.font.init()
    # pygame.quit() leaves fonts unusable, and forgets what was registered.
    pygame.register_quit(font.cache_clear)
    return pygame.font.Font(font_path(bold, face), max(size_px, 1))


@lru_cache(maxsize=512)
def text(words: str, size_px: int, colour: Colour = TEXT, bold: bool = False) -> pygame.Surface:
    """One line, each character in a face that has it. The surface is shared: do not draw on it."""
    words = "".join(c if c.isprintable() else " " for c in normalize("NFC", words))
    latin = font(size_px, bold)
    runs = []
    for face, letters in groupby(words, _face_of):
        typeface, run = font(size_px, bold, face), "".join(letters)
        if typeface.size(run)[0]:  # a lone accent has no width, which SDL refuses to render
            top = latin.get_ascent() - typeface.get_ascent()
            runs.append((typeface.render(run, True, colour), top))
    size = sum(image.get_width() for image, _ in runs), latin.get_height()
    line = pygame.Surface(size, pygame.SRCALPHA)
    left = 0
    for image, top in runs:
        left = line.blit(image, (left, top)).right
    return line


def write(
    surface: pygame.Surface,
    words: str,
    size_px: int,
    colour: Colour = TEXT,
    bold: bool = False,
    **anchor: tuple[float, float],
) -> pygame.Rect:
    """Draw a line placed by one of a Rect's points, such as `center=(x, y)`."""
    image = text(words, size_px, colour, bold)
    place = image.get_rect(**anchor)
    surface.blit(image, place)
    return place


def _face_of(letter: str) -> str:
    code = ord(letter)
    return next((face for first, last, face in _FACES if first <= code <= last), LATIN)
