"""pygame_gui in the product's colours and type."""

from typing import Any

import pygame
from pygame_gui.core.gui_font_pygame import GUIFontPygame

from ui.toolkit import theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.theme import Colour

RADIUS = 9
DIMMED = theme.mix(theme.OUTLINE, theme.MUTED, 0.55)  # a value that cannot be changed
CHOSEN = theme.mix(theme.RAISED, theme.ACCENT, 0.3)


def gui_theme(canvas: Canvas) -> dict[str, Any]:
    shape = {
        "shape": "rounded_rectangle",
        "shape_corner_radius": str(canvas.px(RADIUS)),
        "border_width": "0",
        "shadow_width": "0",
    }
    return {
        "button": {"misc": shape, "colours": _button(theme.RAISED)},
        "@primary": {"colours": _button(theme.ACCENT)},
        "@chosen": {"colours": _button(CHOSEN)},
        "text_entry_line": {
            "misc": {**shape, "padding": f"{canvas.px(11)},0"},
            "colours": {
                "dark_bg": _hex(theme.BACKGROUND),
                "normal_text": _hex(theme.TEXT),
                "selected_text": _hex(theme.TEXT),
                "selected_bg": _hex(CHOSEN),
                "disabled_dark_bg": _hex(theme.PANEL),
                "disabled_text": _hex(DIMMED),
                "text_cursor": _hex(theme.ACCENT),
            },
        },
    }


def _button(colour: Colour) -> dict[str, str]:
    return {
        "normal_bg": _hex(colour),
        "hovered_bg": _hex(theme.mix(colour, theme.TEXT, 0.12)),
        "active_bg": _hex(theme.mix(colour, theme.BACKGROUND, 0.2)),
        "disabled_bg": _hex(theme.mix(theme.PANEL, theme.RAISED, 0.4)),
    }


def _hex(colour: Colour) -> str:
    return "#{:02x}{:02x}{:02x}".format(*colour)


class MixedFont(GUIFontPygame):
    """pygame_gui takes one face for a field, and no one face has both Hangul and every accent."""

    def __init__(self, size_px: int) -> None:
        super().__init__(theme.font_path(), size_px)
        self._ascent = theme.font(size_px).get_ascent()

    def get_rect(self, text: str) -> pygame.Rect:
        if not text:
            return pygame.Rect()
        return theme.text(text, self.point_size).get_rect(top=self._ascent)

    def get_metrics(self, text: str) -> list[tuple[int, int, int, int, int]]:
        widths = (self.get_rect(letter).width for letter in text)
        return [(0, width, 0, self._ascent, width) for width in widths]

    def render_premul(self, text: str, text_color: pygame.Color) -> pygame.Surface:
        image = theme.text(text, self.point_size, (text_color.r, text_color.g, text_color.b))
        return image.premul_alpha() if image.get_width() else image.copy()

    def render_premul_to(
        self,
        text: str,
        text_colour: pygame.Color,
        surf_size: tuple[int, int],
        surf_position: tuple[int, int],
    ) -> pygame.Surface:
        surface = pygame.Surface(surf_size, pygame.SRCALPHA)
        place = surf_position[0], surf_position[1] - self._ascent
        image = self.render_premul(text, text_colour)
        surface.blit(image, place, special_flags=pygame.BLEND_PREMULTIPLIED)
        return surface
