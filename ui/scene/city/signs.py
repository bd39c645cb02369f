"""Road signs and shop signs, each painted once and scaled to its distance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import pygame

from sim.sample import Sample
from ui.scene.render.sky import HAZE
from ui.toolkit import theme
from ui.toolkit.theme import Colour

RED: Colour = (204, 44, 48)
WHITE: Colour = (248, 248, 246)
INK: Colour = (26, 30, 38)
AMBER: Colour = (244, 200, 72)
SHOPS = (
    "카페",
    "약국",
    "서점",
    "식당",
    "꽃집",
    "은행",
    "안경",
    "빵집",
)  # café, chemist, books, ...

FACE_PX = 384
HAZE_STEPS = 12


@dataclass(frozen=True)
class Sign:
    face: pygame.Surface
    height_m: float

    @property
    def size_m(self) -> float:
        return self.height_m * max(self.face.get_width() / self.face.get_height(), 1)

    def draw(
        self, surface: pygame.Surface, x: float, y: float, px_per_m: float, haze: float, now: Sample
    ) -> None:
        height_px = round(self.height_m * px_per_m)
        if 2 <= height_px <= surface.get_height():
            scale = _scaled if height_px < 120 else _scaled.__wrapped__  # large sizes never recur
            image = scale(self.face, height_px, round(haze * HAZE_STEPS))
            surface.blit(image, image.get_rect(center=(round(x), round(y))))


@lru_cache(maxsize=16)
def limit_sign(speed_kph: int, size_px: int = FACE_PX) -> pygame.Surface:
    face, middle = blank(size_px, size_px, RED), (size_px // 2, size_px // 2)
    pygame.draw.aacircle(face, RED, middle, size_px // 2 - 1)
    pygame.draw.aacircle(face, WHITE, middle, round(size_px * 0.37))
    type_px = round(size_px * (0.44 if speed_kph < 100 else 0.35))
    theme.write(face, str(speed_kph), type_px, INK, True, center=middle)
    return face


@lru_cache(maxsize=2)
def turn_sign(side: int) -> pygame.Surface:
    face = blank(FACE_PX, FACE_PX, RED)
    shape(face, RED, [(0.5, 0.04), (1, 0.92), (0, 0.92)])
    shape(face, AMBER, [(0.5, 0.2), (0.86, 0.84), (0.14, 0.84)])
    arrow = [(0.38, 0.8), (0.38, 0.62), (0.4, 0.56), (0.46, 0.54), (0.54, 0.54), (0.54, 0.47)]
    arrow += [(0.67, 0.58), (0.54, 0.69), (0.54, 0.62), (0.46, 0.62), (0.46, 0.8)]
    shape(face, INK, arrow)
    return pygame.transform.flip(face, side < 0, False)


@lru_cache(maxsize=2)
def chevron(side: int) -> pygame.Surface:
    face = blank(FACE_PX * 3 // 8, FACE_PX // 2, AMBER)
    pygame.draw.rect(face, AMBER, face.get_rect(), border_radius=FACE_PX // 32)
    shape(face, INK, [(0.16, 0.1), (0.5, 0.1), (0.88, 0.5), (0.5, 0.9), (0.16, 0.9), (0.54, 0.5)])
    return pygame.transform.flip(face, side < 0, False)


@lru_cache(maxsize=1)
def finish_banner(words: str) -> pygame.Surface:
    square = 32
    face = blank(32 * square, 4 * square, INK)
    face.fill(INK)
    for column in (*range(8), *range(24, 32)):
        for row in range(column % 2, 4, 2):
            face.fill(WHITE, (column * square, row * square, square, square))
    full_px = theme.text(words, 3 * square, WHITE, True).get_width()
    size_px = int(3 * square * min(15 * square / max(full_px, 1), 1))
    theme.write(face, words, size_px, WHITE, True, center=face.get_rect().center)
    return face


@lru_cache(maxsize=64)
def shop_sign(name: str, colour: Colour) -> Sign:
    width = FACE_PX // 4
    face = blank(width, width * 9 // 4, colour)
    pygame.draw.rect(face, colour, face.get_rect(), border_radius=width // 8)
    for number, syllable in enumerate(name):
        middle = width / 2, width * (0.62 + 0.92 * number)
        theme.write(face, syllable, width * 3 // 4, WHITE, True, center=middle)
    return Sign(face, 2.3)


def blank(width: int, height: int, rim: Colour) -> pygame.Surface:
    """Clear pixels take the rim's colour, or scaling would give the sign a dark fringe."""
    face = pygame.Surface((width, height), pygame.SRCALPHA)
    face.fill((*rim, 0))
    return face


def shape(face: pygame.Surface, colour: Colour, shares: Sequence[tuple[float, float]]) -> None:
    width, height = face.get_size()
    pygame.draw.polygon(face, colour, [(x * width, y * height) for x, y in shares])


@lru_cache(maxsize=64)
def _halved(face: pygame.Surface) -> pygame.Surface:
    return pygame.transform.smoothscale_by(face, 0.5)


@lru_cache(maxsize=512)
def _scaled(face: pygame.Surface, height_px: int, haze_step: int) -> pygame.Surface:
    width_px = math.ceil(height_px * face.get_width() / face.get_height())
    while face.get_height() > 3 * height_px:
        face = _halved(face)
    image = pygame.transform.smoothscale(face, (width_px, height_px))
    if haze_step:
        haze, black = haze_step / HAZE_STEPS, (0, 0, 0)
        image.fill(theme.mix((255, 255, 255), black, haze), special_flags=pygame.BLEND_RGB_MULT)
        image.fill(theme.mix(black, HAZE, haze), special_flags=pygame.BLEND_RGB_ADD)
    return image
