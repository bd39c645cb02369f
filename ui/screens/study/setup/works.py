"""Put road works on a copy of any route, such as an imported street."""

from collections.abc import Callable
from functools import partial
from typing import Any

from edps.errors import InputError
from edps.files import library
from edps.files.toml import toml_text
from sim.road.route import Route
from sim.route_file import BUNDLED, load_route
from sim.routes.check import Concern, works_concerns
from sim.routes.works import Works, room_for_works
from ui.screens.busy import BusyScreen
from ui.toolkit import theme
from ui.toolkit.canvas import Box, Canvas
from ui.toolkit.jobs import Job
from ui.toolkit.screen import CONTENT_WIDTH, CONTROL_HEIGHT, FOOTER, MARGIN, Screen
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.widgets.choice import Choice
from ui.toolkit.widgets.field import NumberField
from ui.toolkit.window import Window

PANEL: Box = (MARGIN, 210, CONTENT_WIDTH, 406)
LEFT, WIDTH, ROAD_Y = MARGIN + 40, CONTENT_WIDTH - 80, 310
NUMBERS = {"count": "Road works", "silent": "Of those, silent", "lead_s": "Request's lead (s)"}
KEY = (("Signal", theme.WARNING), ("With a request", theme.FRICTION), ("Silent", theme.DANGER))
MOST_CONCERNS = 6
MOVED = "A study that moves the works puts them at other places for each drive."


class WorksScreen(Screen):
    """`routes` gives each name's file or name. `on_added` gets the old name and the copy's."""

    title = "Add road works"
    subtitle = "The automation hands over at each. They avoid signals and turns if they can."

    def __init__(
        self,
        window: Window,
        routes: dict[str, str],
        name: str,
        on_added: Callable[[str, str], object],
    ) -> None:
        super().__init__(window)
        self._routes, self._name, self._on_added = routes, name, on_added
        self._numbers: dict[str, Any] = {"count": 1, "silent": 0, "lead_s": Works.lead_s}
        self._seed = 1
        self._place()

    def build(self) -> None:
        names, box = {name: name for name in self._routes}, (MARGIN, 146, 330, CONTROL_HEIGHT)
        Choice(self, "Route", box, names, self._name, self._choose)
        for index, (key, label) in enumerate(NUMBERS.items()):
            box = (392 + 214 * index, 146, 200, CONTROL_HEIGHT)
            NumberField(self, label, box, self._numbers[key], partial(self._change, key))
        Button(self, "Other places", (1034, 146, 198, CONTROL_HEIGHT), self._shuffle)
        Button(self, "Cancel", (MARGIN, FOOTER, 160, 46), self.back)
        self.focus(
            Button(self, "Add to the study", (992, FOOTER, 240, 46), self._add, primary=True)
        )

    def draw(self, canvas: Canvas) -> None:
        canvas.panel(PANEL)
        if not self.placing.done:
            return
        try:
            route, concerns = self._placed()
        except InputError as error:
            canvas.paragraph(str(error), (LEFT, 250, WIDTH, 300), 17, theme.WARNING)
            return
        _draw_road(canvas, route)
        lines = [f"At {each.start_m:,.0f} m: {each.message}" for each in concerns[:MOST_CONCERNS]]
        canvas.paragraph("\n".join(lines), (LEFT, 400, WIDTH, 170), 15, theme.WARNING)
        canvas.text(MOVED, LEFT, 590, 14, theme.MUTED)

    def _placed(self) -> tuple[Route, list[Concern]]:
        if self.mistyped:
            raise InputError(self.mistyped)
        return self.placing.result()

    def _place(self) -> None:
        source, numbers, seed = self._routes[self._name], dict(self._numbers), self._seed

        def work() -> tuple[Route, list[Concern]]:
            route = Works(**numbers).on(load_route(source), seed)
            return route, works_concerns(route)

        self.placing = Job(work)

    def _choose(self, name: str) -> None:
        self._name = name
        self._place()

    def _change(self, key: str, number: Any) -> None:
        if key != "lead_s":
            least = int(key == "count")
            if number % 1 or number < least:
                raise InputError(f"Type a whole number, {least} or more.")
            number = int(number)
        self._numbers[key] = number
        self._place()

    def _shuffle(self) -> None:
        self._seed += 1
        self._place()

    def _add(self) -> None:
        def leave(name: str) -> None:
            self.window.pop()
            self._on_added(self._name, name)

        def save() -> str:
            self.placing.wait()
            route, _ = self._placed()
            table = route.table | {"name": f"{route.name.removesuffix('-works')}-works"}
            text = toml_text(table, [f"{self._name}, with road works added."])
            return library.add(table["name"], text, BUNDLED).stem

        self.window.push(BusyScreen(self.window, "Saving the route", Job(save), leave))


def _draw_road(canvas: Canvas, route: Route) -> None:
    def x_of(distance_m: float) -> float:
        return LEFT + WIDTH * distance_m / route.length_m

    room = f"{route.length_m / 1000:.2f} km, with room for {room_for_works(route)}"
    canvas.text(room, LEFT, 246, 16, bold=True)
    x = float(LEFT + WIDTH)
    for label, colour in reversed(KEY):
        x -= canvas.text(label, x, 246, 13, theme.MUTED, anchor="midright")
        canvas.dot(x - 12, 246, 5, colour)
        x -= 40
    canvas.panel((LEFT, ROAD_Y, WIDTH, 16), theme.RAISED, 4)
    for signal in route.signals:
        canvas.dot(x_of(signal.position_m), ROAD_Y - 12, 5, theme.WARNING)
    for works in route.takeovers:
        x, colour = x_of(works.position_m), theme.DANGER if works.silent else theme.FRICTION
        canvas.panel((x, ROAD_Y, max(x_of(works.end_m) - x, 3), 16), colour, 2)
        if len(route.takeovers) <= 8:
            canvas.text(f"{works.position_m:,.0f} m", x, ROAD_Y + 36, 13, theme.MUTED)
