"""Drawing on the dashboard in its own units, so that one layout is sharp at every size."""

from collections.abc import Iterable
from functools import lru_cache

import pygame

from ui.toolkit import theme
from ui.toolkit.theme import Colour

WIDTH, HEIGHT = 1280, 140  # the dashboard in its own units, which are pixels at 1280x720
Box = tuple[float, float, float, float]  # left, top, width, height


class Panel:
    """The dashboard's place on a surface: centred at the bottom, as large as fits."""

    def __init__(self, surface: pygame.Surface) -> None:
        width, height = surface.get_size()
        self.surface = surface
        self.scale = min(width / WIDTH, height / 720)
        self.left, self.top = (width - WIDTH * self.scale) / 2, height - HEIGHT * self.scale

    def at(self, x: float, y: float) -> tuple[float, float]:
        return self.left + x * self.scale, self.top + y * self.scale

    def pixels(self, length: float) -> int:
        return max(round(length * self.scale), 1)

    def rect(self, box: Box) -> pygame.Rect:
        x, y, width, height = box
        left, top = map(round, self.at(x, y))
        right, bottom = map(round, self.at(x + width, y + height))
        return pygame.Rect(left, top, right - left, bottom - top)

    def bar(self, box: Box, colour: Colour, radius: float = 3) -> None:
        place = self.rect(box)
        if place.width > 0 and place.height > 0:
            pygame.draw.rect(self.surface, colour, place, border_radius=round(radius * self.scale))

    def pill(self, box: Box, colour: Colour) -> None:
        """A bar with smooth round ends; a disc if the box is square."""
        place = self.rect(box)
        self.surface.blit(_pill(place.size, colour), place)

    def line(self, points: Iterable[tuple[float, float]], colour: Colour, width: float) -> None:
        """A smooth graph line: it is thickened upwards and downwards only."""
        path = [self.at(x, y) for x, y in points]
        if len(path) > 1:
            half = (self.pixels(width) - 1) / 2
            ribbon = [(x, y - half) for x, y in path] + [(x, y + half) for x, y in path[::-1]]
            pygame.draw.aalines(self.surface, colour, True, ribbon)
            if half > 0.5:
                pygame.draw.polygon(self.surface, colour, [(x, y + 0.5) for x, y in ribbon])

    def write(
        self,
        words: str,
        x: float,
        y: float,
        size: float = 13,
        colour: Colour = theme.MUTED,
        anchor: str = "midleft",
        bold: bool = False,
        width: float | None = None,
    ) -> float:
        """Words wider than `width` are set smaller. Returns the x at which they end."""
        if width and (full := self.measure(words, size, bold)) > width:
            size = max(int(size * width / full), size / 2)
        point = {anchor: self.at(x, y)}
        place = theme.write(self.surface, words, self.pixels(size), colour, bold, **point)
        return (place.right - self.left) / self.scale

    def measure(self, words: str, size: float, bold: bool = False) -> float:
        return theme.text(words, self.pixels(size), theme.TEXT, bold).get_width() / self.scale


@lru_cache(maxsize=64)
def _pill(size: tuple[int, int], colour: Colour) -> pygame.Surface:
    large = pygame.Surface((size[0] * 3, size[1] * 3), pygame.SRCALPHA)
    large.fill((*colour, 0))
    pygame.draw.rect(large, colour, large.get_rect(), border_radius=min(large.get_size()) // 2)
    return pygame.transform.smoothscale(large, size)
