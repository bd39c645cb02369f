"""Which of a box's lines to believe."""

from collections import Counter
from collections.abc import Callable

from hardware.serial_box.lines import Cells, LineSplitter, number_in, parse_line
from hardware.serial_box.usual import usual_channels

STEADY_ROUNDS = 3  # alike and in a row, before any is believed; boot messages vary
MOST_LINES_A_ROUND = 32
GLITCH_LINES = 2  # one or two wild values are a glitch; a run of them is a wrong scale

Values = dict[str, float]
Shape = tuple[frozenset[str], int]  # the channels that are read from a line, and its columns


class LineReader:
    """Believes only lines of the shapes that the box has settled on, and counts the others.

    A round is the lines that it takes to send every channel once: one, or one for each control.
    `wanted` names the channels to read; with None they are the usual ones, and with an empty
    set all there are. `in_scale` judges a channel's value.
    """

    def __init__(
        self, wanted: frozenset[str] | None, in_scale: Callable[[str, float], bool]
    ) -> None:
        self._wanted, self._in_scale = wanted, in_scale
        self.good = self.bad = self.outside = self.rounds = 0
        self.last_line = b""
        self.last_outside: tuple[str, float] | None = None
        self.written: Cells = {}  # the round on which it settled
        self.restart()

    def restart(self) -> None:
        """After a gap, whatever comes first may be half a line, or a restarting board's noise."""
        self._splitter = LineSplitter()
        self._round: dict[frozenset[str], Cells] = {}
        self._names: dict[str, str] = {}  # by key on the line, the channel that it is read as
        self._shapes: set[Shape] = set()
        self._alike = 0
        self._values: Values = {}
        self._fresh: set[str] = set()  # the channels heard in this round
        self._outside_in_a_row = Counter[Shape]()

    def feed(self, data: bytes) -> Values | None:
        """The latest value of every channel, if `data` brought any news of them."""
        good = self.good
        for line in self._splitter.feed(data):
            self.last_line = line
            if not (cells := parse_line(line)):
                self.bad += 1
            elif self._alike >= STEADY_ROUNDS or self._settles(cells):
                self._believe(cells)
        is_whole = len(self._values) == len(self._names)
        return dict(self._values) if self.good > good and is_whole else None

    def _settles(self, cells: Cells) -> bool:
        """A round ends when a line has the keys of an earlier one."""
        if frozenset(cells) in self._round or len(self._round) > MOST_LINES_A_ROUND:
            lines, self._round = list(self._round.values()), {}
            self.written = {key: cell for line in lines for key, cell in line.items()}
            before = {shape for shape in self._shapes if shape[0]}
            self._names = self._pick(self.written)
            self._shapes = set(map(self._shape, lines))
            if self._names:
                same = before == {shape for shape in self._shapes if shape[0]}
                self._alike, self.rounds = self._alike + 1 if same else 1, self.rounds + 1
            else:
                self._alike, self.bad = 0, self.bad + len(lines)
        self._round[frozenset(cells)] = cells
        return self._alike >= STEADY_ROUNDS

    def _believe(self, cells: Cells) -> None:
        if (shape := self._shape(cells)) not in self._shapes:
            self.bad += 1
            return
        values = {self._names[key]: number_in(cells[key]) for key in cells if key in self._names}
        outside = next((pair for pair in values.items() if not self._in_scale(*pair)), None)
        self._outside_in_a_row[shape] = self._outside_in_a_row[shape] + 1 if outside else 0
        if outside:
            self.outside, self.last_outside = self.outside + 1, outside
            if self._outside_in_a_row[shape] <= GLITCH_LINES:
                return
        self.good += 1
        self._values |= values
        self._fresh.update(values)
        if len(self._fresh) == len(self._names):
            self._fresh, self.rounds = set(), self.rounds + 1

    def _shape(self, cells: Cells) -> Shape:
        return frozenset(cells.keys() & self._names), len(cells) if "column 1" in cells else 0

    def _pick(self, cells: Cells) -> dict[str, str]:
        if self._wanted is None:
            return {key: key for key in usual_channels(cells).values()}
        if not self._wanted:
            return {key: key for key in cells}
        # A kit may name a key of several words by its last.
        names = {
            key: name
            for name in self._wanted
            for key in ([name] if name in cells else [k for k in cells if k.endswith(f" {name}")])
        }
        return names if sorted(names.values()) == sorted(self._wanted) else {}
