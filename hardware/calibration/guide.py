"""The guided calibration, with no drawing: which channel moved, which way, and how far."""

from hardware.calibration.axis import Axis
from hardware.calibration.hints import what_is_seen
from hardware.calibration.result import Movement, make_kit
from hardware.calibration.steps import BUTTONS, OPTIONAL, PEDALS, PRESSED, TURNED, WHEEL, Step
from hardware.calibration.survey import Channel, Survey
from hardware.devices.base import Device
from hardware.kit import Kit

REST_S, HOLD_S, PATIENCE_S, HINT_S = 1.5, 0.5, 5.0, 10.0


class Calibration:
    """Call `update` after each update of the survey, until `step` is DONE."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._since_s = self._asked_s = survey.time_s
        self._heard: set[Device] = set()
        self._axes: dict[Channel, Axis] = {}  # every channel that is not known to be a button
        self._buttons: dict[Channel, float] = {}  # the others, with their values at rest
        self._counters: set[Channel] = set()
        self._found: dict[Step, Movement] = {}
        self._is_brake_again = False
        self._enter(Step.REST)

    @property
    def held(self) -> bool:
        """A pedal has been held down, and should now be let go."""
        return any(axis.far is not None for axis in self._free_axes().values())

    @property
    def leading(self) -> tuple[Channel, float] | None:
        """What has moved most, and by what share of its range."""
        axes = self._free_axes().items()
        shares = [(c, axis.share) for c, axis in axes if axis.reach > axis.least(0)]
        return max(shares, key=lambda pair: pair[1], default=None)

    @property
    def progress(self) -> float:
        """Through the rest, or the movement in hand."""
        if self.step is Step.REST:
            return min((self._survey.time_s - self._since_s) / REST_S, 1.0)
        return min(leading[1], 1.0) if (leading := self.leading) else 0.0

    @property
    def hint(self) -> str:
        if self._is_brake_again:
            return "That is the brake. Press the other pedal."
        if self._survey.time_s - self._asked_s < HINT_S:
            return ""
        return what_is_seen(self.step, self._survey, self._free_axes(), list(self._pressed))

    def level(self, channel: Channel) -> float:
        """Where a channel stands in its range, from 0 to 1, as far as that range is known."""
        return (self._axes.get(channel) or self._at_rest(channel)).level

    def has(self, step: Step) -> bool:
        return step in self._found

    def update(self) -> None:
        survey = self._survey
        ready = set(survey.devices) - survey.faults.keys()
        if ready - self._heard and not self._found:  # a newcomer's rest must be measured too
            self._enter(Step.REST)
        self._heard |= ready
        if self.step is Step.REST:
            self._watch_rest()
            return
        self._listen()
        if self.step in PEDALS:
            self._watch_pedal()
        elif self.step in WHEEL:
            self._watch_wheel()
        elif self.step in BUTTONS:
            self._watch_button()

    def skip(self) -> None:
        if self.step in WHEEL:
            self._found.pop(Step.LEFT, None)
            self._enter(Step.ASSIST)
        elif self.step in OPTIONAL:
            self._advance()

    def kit(self, name: str) -> Kit:
        return make_kit(name, self._found)

    def _watch_rest(self) -> None:
        """Waits a while for a board that is restarting, and for a foot that is still lifting."""
        survey = self._survey
        patient = survey.time_s - self._asked_s < PATIENCE_S
        if len(survey.faults) == len(survey.devices) or (survey.faults and patient):
            self._since_s = survey.time_s
        if survey.time_s - self._since_s < REST_S:
            return
        axes = {c: self._at_rest(c) for c in survey.values if not c.is_button}
        counters = {c for c in axes if c.device.table.port and _only_rises(survey.recent(c))}
        if patient and (counters or any(a.noise > PRESSED * a.span for a in axes.values())):
            return
        self._axes, self._counters = axes, counters
        self._buttons = {c: value for c, value in survey.values.items() if c.is_button}
        self._advance()

    def _listen(self) -> None:
        values = self._survey.values
        on_axes = [(c.device, value) for c, value in values.items() if not c.is_button]
        for channel, value in values.items():
            if channel.is_button:
                if value != self._buttons.setdefault(channel, 0.0):
                    self._pressed[channel.name] = None
                continue
            if channel not in self._axes:  # it says nothing until it moves, or came late
                self._axes[channel] = self._at_rest(channel)
            self._axes[channel].see(value, on_axes.count((channel.device, value)) == 1)

    def _watch_pedal(self) -> None:
        """The pedal is the channel that is held out and comes back."""
        was_held, axes = self.held, self._free_axes()
        for channel, axis in axes.items():
            axis.follow_pedal(self._survey.recent(channel, HOLD_S), PRESSED)
        if brake := self._found.get(Step.BRAKE):
            axis = self._axes[brake.channel]
            if axis.far is not None and brake.along(axis.far) > 0:  # one axis may hold both pedals
                self._is_brake_again |= brake.along(axis.far) > 0.3
                axis.forget()
        if self.held and not was_held:
            self._is_brake_again, self._asked_s = False, self._survey.time_s
        if not any(axis.is_back for axis in axes.values()):
            return
        # An echo may settle a moment before its pedal does.
        returning = (c for c, a in axes.items() if a.is_back or a.share < PRESSED)
        channel = max(returning, key=lambda c: axes[c].travel)
        if (axis := axes[channel]).is_back and axis.far is not None:
            self._find(Movement(channel, axis.rest, axis.far, axis.noise))

    def _watch_wheel(self) -> None:
        axes = self._free_axes()
        turned = (
            c for c, axis in axes.items() if abs(axis.value - axis.rest) >= axis.least(TURNED)
        )
        if not (channel := max(turned, key=lambda c: axes[c].share, default=None)):
            return
        axis, left = axes[channel], self._found.get(Step.LEFT)
        if (level := axis.held_at(self._survey.recent(channel, HOLD_S))) is None:
            return
        if not left:
            self._find(Movement(channel, axis.rest, level, axis.noise))
        elif left.along(level) > 1:  # it had only paused on the way
            self._found[Step.LEFT] = left._replace(far=level)
        elif left.along(level) <= -0.5:
            self._find(left._replace(far=level))

    def _watch_button(self) -> None:
        used = {movement.channel for movement in self._found.values()}
        rests = self._buttons | {
            channel: axis.rest
            for channel, axis in self._free_axes().items()
            if channel.is_button is None and not axis.noise
        }
        for channel, rest in rests.items():
            value = self._survey.values.get(channel, rest)
            if abs(value - rest) > max(abs(value), abs(rest)) / 2 and channel not in used:
                self._find(Movement(channel, rest, value))
                return

    def _free_axes(self) -> dict[Channel, Axis]:
        """Those that could be the control that is asked for."""
        if self.step is Step.RIGHT:
            channel = self._found[Step.LEFT].channel
            return {channel: self._axes[channel]}
        taken = set() if self.step in PEDALS else {m.channel for m in self._found.values()}
        return {c: a for c, a in self._axes.items() if c not in taken and c not in self._counters}

    def _at_rest(self, channel: Channel) -> Axis:
        device = channel.device
        return Axis(self._survey.recent(channel), device.span(channel.name), device.may_guess)

    def _find(self, movement: Movement) -> None:
        self._found[self.step] = movement
        self._advance()

    def _advance(self) -> None:
        steps = list(Step)
        self._enter(steps[steps.index(self.step) + 1])

    def _enter(self, step: Step) -> None:
        self.step, self._is_brake_again = step, False
        self._since_s = self._asked_s = self._survey.time_s
        self._pressed: dict[str, None] = {}  # the buttons, in order
        if step is Step.REST:
            self._axes = {}
        elif step is not Step.RIGHT:
            for channel, axis in self._axes.items():
                axis.begin(self._survey.recent(channel, HOLD_S))
                # A wheel is its device's first axis, and its 0 is no guess but its centre.
                axis.asleep &= not (step is Step.LEFT and channel.name == "axis 0")


def _only_rises(values: list[float]) -> bool:
    """A box may send a counter or a clock."""
    return len(set(values)) > 4 and values == sorted(values)
