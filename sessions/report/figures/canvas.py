"""The look that all figures share, and their way into SVG."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import matplotlib
from matplotlib.artist import Artist
from matplotlib.figure import Figure

WIDTH_IN = 7.2  # two columns of a journal page
CREATOR = "EDPS Drive report"

INK, FAINT = "#1d2430", "#d9dde3"
REGEN, FRICTION = "#1b9e8a", "#e0701f"
PHASES = {"red": "#d7301f", "yellow": "#f2b701", "green": "#a8dcb9"}

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_STYLE = {
    "font.family": "sans-serif",
    "font.sans-serif": ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans"],
    "font.size": 8,
    "text.color": INK,
    "text.parse_math": False,  # names come from users, and may hold dollar signs
    "axes.titlesize": 8,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "grid.linewidth": 0.4,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "svg.fonttype": "none",  # text stays text: editable, and shown in any script
}


@dataclass(frozen=True)
class Picture:
    """A finished figure. `name` is its file's stem."""

    name: str
    caption: str
    svg: str

    @property
    def inline(self) -> str:
        """The drawing without what only a file of its own needs."""
        svg = re.sub(
            r"<metadata>.*?</metadata>", "", self.svg[self.svg.index("<svg") :], flags=re.S
        )
        opening, rest = svg.split(">", 1)
        opening = re.sub(r' (xmlns(:xlink)?|width|height)="[^"]*"', "", opening)
        return f'{opening} role="img">' + re.sub(r'<g id="[^"]*"', "<g", rest)


@contextmanager
def house_style() -> Iterator[None]:
    """Draw inside this. A user's own matplotlibrc has no say."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)  # type: ignore[arg-type]
        # The browser draws the text, with fonts of its own.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def blank(height_in: float) -> Figure:
    return Figure(figsize=(WIDTH_IN, height_in), layout="constrained")


def legend_below(figure: Figure, keys: Sequence[Artist], labels: Sequence[str]) -> None:
    """The figure grows to make room."""
    lines = max(label.count("\n") + 1 for label in labels) * math.ceil(len(labels) / 3)
    figure.set_figheight(figure.get_figheight() + 0.17 * lines)
    figure.legend(keys, labels, loc="outside lower center", ncols=3)


def finish(figure: Figure, name: str, caption: str) -> Picture:
    text = io.StringIO()
    with matplotlib.rc_context({"svg.hashsalt": name}):  # ids differ between figures, not runs
        figure.savefig(text, format="svg", metadata={"Creator": CREATOR, "Date": None})
    return Picture(name, caption, _NOT_XML.sub(" ", text.getvalue()))
