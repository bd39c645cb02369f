"""The guided calibration, with no drawing: which channel moved, which way, and how far."""

from enum import Enum
from statistics import median

from hardware.devices.base import Device
from hardware.kit import DeviceTable, Kit, Pedal, Wheel
from hardware.survey import Channel, Survey

REST_S, HOLD_S, PATIENCE_S = 1.5, 0.5, 5.0
# Shares of a channel's span. A quarter turn of a 900 degree wheel is 0.1.
PRESSED, TURNED, STEADY, RETURNED = 0.12, 0.07, 0.04, 0.15
LEAST_DEAD_ZONE, NOISE_MARGIN = 0.01, 1.5
SCALES = (1, 100, 255, 1023, 4095, 32_767, 65_535, 2**24)


class Step(Enum):
    REST = "Let go of everything"
    BRAKE = "Press the brake"
    THROTTLE = "Press the accelerator"
    LEFT = "Turn left"
    RIGHT = "Turn right"
    ASSIST = "Press the button for assistance"
    PAUSE = "Press the button for pause"
    DONE = "Check the bars"


OPTIONAL = (Step.LEFT, Step.RIGHT, Step.ASSIST, Step.PAUSE)


class Calibration:
    """Call `update` after each update of the survey, until `step` is DONE."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self.step, self.hint = Step.REST, ""
        self.held: dict[Channel, float] | None = None  # all values, once a pedal is fully down
        self.leading: tuple[Channel, float] | None = None  # what moves most, and by what share
        self._since_s = self._asked_s = survey.time_s
        self._heard: set[Device] = set()
        self._rest: dict[Channel, float] = {}
        self._unsure: set[Channel] = set()  # their first value may not be their rest
        self._noise: dict[Channel, float] = {}
        self._restless: set[Channel] = set()
        self._largest: dict[Channel, float] = {}
        self._found: dict[Step, tuple[Channel, float, float]] = {}  # channel, rest, far end

    @property
    def progress(self) -> float:
        """Through the rest, or the movement in hand."""
        if self.step is Step.REST:
            return min((self._survey.time_s - self._since_s) / REST_S, 1.0)
        return min(self.leading[1], 1.0) if self.leading else 0.0

    def level(self, channel: Channel) -> float:
        """Where a channel stands in its range, from 0 to 1, as far as that range is known."""
        if channel not in self._largest:
            return 0.0
        value, span = self._survey.values[channel], self._span(channel)
        share = value / span + 0.5 if channel.device.span(channel.name) else abs(value) / span
        return min(max(share, 0.0), 1.0)

    def has(self, step: Step) -> bool:
        return step in self._found

    def update(self) -> None:
        survey = self._survey
        ready = set(survey.devices) - survey.faults.keys()
        if ready - self._heard and not self._found:  # a newcomer's rest must be measured too
            self._since_s = self._asked_s = survey.time_s
            self._enter(Step.REST)
        self._heard |= ready
        for channel, value in survey.values.items():
            self._largest[channel] = max(self._largest.get(channel, 0.0), abs(value))
            if channel not in self._rest and self.step is not Step.REST:
                self._rest[channel] = 0.0 if _is_button(channel) else value
                self._unsure.add(channel)
        if self.step is Step.REST:
            self._watch_rest()
        elif self.step in (Step.BRAKE, Step.THROTTLE):
            self._watch_release(self.held) if self.held else self._watch_press()
        elif self.step in (Step.LEFT, Step.RIGHT):
            self._watch_wheel()
        elif self.step is not Step.DONE:
            self._watch_button()

    def skip(self) -> None:
        if self.step in (Step.LEFT, Step.RIGHT):
            self._found.pop(Step.LEFT, None)
            self._enter(Step.ASSIST)
        elif self.step in OPTIONAL:
            self._advance()

    def kit(self, name: str) -> Kit:
        used = list(dict.fromkeys(channel.device for channel, _, _ in self._found.values()))
        names = {device: f"device-{number}" for number, device in enumerate(used, 1)}

        def pedal(step: Step) -> Pedal:
            channel, rest, full = self._found[step]
            ends = {"rest": round(rest, 5), "full": round(full, 5)}
            feel = {"dead_zone": self._dead_zone(channel, full - rest), "curve": 1.0}
            return Pedal(device=names[channel.device], channel=channel.name, **ends, **feel)

        steer = None
        if self.has(Step.RIGHT):
            (channel, centre, left), right = self._found[Step.LEFT], self._found[Step.RIGHT][2]
            ends = {"left": round(left, 5), "centre": round(centre, 5), "right": round(right, 5)}
            feel = {"dead_zone": self._dead_zone(channel, right - centre), "curve": 1.0}
            steer = Wheel(device=names[channel.device], channel=channel.name, **ends, **feel)
        return Kit(
            format=1,
            name=name,
            devices={names[device]: self._device_table(device) for device in used},
            throttle=pedal(Step.THROTTLE),
            brake=pedal(Step.BRAKE),
            steer=steer,
            assist_button=pedal(Step.ASSIST) if self.has(Step.ASSIST) else None,
            pause_button=pedal(Step.PAUSE) if self.has(Step.PAUSE) else None,
        )

    def _watch_rest(self) -> None:
        """Waits a while for a board that is restarting, and for a foot that is still lifting."""
        survey = self._survey
        patient = survey.time_s - self._asked_s < PATIENCE_S
        if len(survey.faults) == len(survey.devices) or (survey.faults and patient):
            self._since_s = survey.time_s
        if survey.time_s - self._since_s < REST_S:
            return
        seen = {channel: survey.recent(channel) for channel in survey.values}
        self._restless = {channel for channel, values in seen.items() if _counts(channel, values)}
        self._noise = {channel: max(values) - min(values) for channel, values in seen.items()}
        moving = {c for c, noise in self._noise.items() if noise > PRESSED * self._span(c)}
        if patient and (moving or self._restless):
            return
        self._restless |= moving
        self._rest = {channel: median(values) for channel, values in seen.items()}
        self._unsure = {c for c, rest in self._rest.items() if rest == 0 and c.device.may_guess}
        self._advance()

    def _watch_press(self) -> None:
        taken = self._found.get(Step.BRAKE)
        moved = self._moved(self._rest, PRESSED)
        if (
            taken
            and moved
            and moved == taken[0]
            and (self._survey.values[moved] - taken[1]) * (taken[2] - taken[1]) > 0
        ):
            self.hint = "That is the brake. Press the other pedal."  # one axis may hold both
        elif moved:
            self.held, self.hint = self._settled(), ""

    def _watch_release(self, held: dict[Channel, float]) -> None:
        """The pedal is the channel that comes back: untouched ones can jump at the first touch."""
        if not (channel := self._moved(held, PRESSED / 2)):
            return
        now, rest = self._settled(), self._rest[channel]
        value, full = now[channel], held[channel]
        if (value - full) * (full - rest) >= 0:
            self.held = now  # it went further down
        elif abs(value - rest) <= RETURNED * abs(full - rest) or (
            channel in self._unsure and (value - rest) * (full - rest) <= 0
        ):
            self._found[self.step] = channel, value, full
            self._noise[channel] = max(
                self._noise.get(channel, 0.0), self._survey.noise(channel, HOLD_S / 2)
            )
            self._rest |= now
            self._unsure.discard(channel)
            self._advance()

    def _watch_wheel(self) -> None:
        pedals = {self._found[step][0] for step in (Step.BRAKE, Step.THROTTLE)}
        if not (channel := self._moved(self._rest, TURNED, but=pedals)):
            return
        centre, value = self._rest[channel], self._settled()[channel]
        left = self._found.get(Step.LEFT)
        if not left or (channel == left[0] and (value - centre) * (left[2] - centre) < 0):
            self._found[self.step] = channel, centre, value
            self._advance()
        elif channel == left[0] and abs(value - centre) > abs(left[2] - centre):
            self._found[Step.LEFT] = channel, centre, value  # it paused on the way

    def _watch_button(self) -> None:
        used = {channel for channel, _, _ in self._found.values()}
        for channel, value in self._survey.values.items():
            serial = channel.device.table.backend == "serial" and not self._noise.get(channel)
            rest = self._rest[channel]
            jumped = abs(value - rest) > max(abs(value), abs(rest)) / 2
            if jumped and (serial or _is_button(channel)) and channel not in used | self._restless:
                self._found[self.step] = channel, rest, value
                self._advance()
                return

    def _moved(
        self, before: dict[Channel, float], least: float, but: set[Channel] | None = None
    ) -> Channel | None:
        """The axis furthest from `before`, once it is far enough and has been held still."""
        survey, ignored = self._survey, self._restless | (but or set())
        shares = {
            channel: abs(value - before[channel]) / self._span(channel)
            for channel, value in survey.values.items()
            if channel in before and channel not in ignored and not _is_button(channel)
        }
        if not shares:
            return None
        self.leading = channel, share = max(shares.items(), key=lambda pair: pair[1])
        wobble = STEADY * self._span(channel) + NOISE_MARGIN * self._noise.get(channel, 0.0)
        return channel if share >= least and survey.noise(channel, HOLD_S) <= wobble else None

    def _settled(self) -> dict[Channel, float]:
        return {c: median(self._survey.recent(c, HOLD_S / 2)) for c in self._survey.values}

    def _span(self, channel: Channel) -> float:
        device = channel.device
        if known := device.span(channel.name):
            return known
        if device.table.backend == "inputs":
            return _scale(max(self._largest[channel], 255))
        # A box's channels share one converter, and a channel of zeros says nothing of its size.
        own = [c for c in self._largest if c.device is device and c not in self._restless]
        fractions = any(self._largest[c] % 1 for c in own)
        return _scale(max([1 if fractions else 100, *(self._largest[c] for c in own)]))

    def _dead_zone(self, channel: Channel, travel: float) -> float:
        noise = NOISE_MARGIN * self._noise.get(channel, 0.0) / abs(travel)
        return round(min(LEAST_DEAD_ZONE + noise, 0.3), 3)

    def _device_table(self, device: Device) -> DeviceTable:
        table = device.table
        if table.backend != "serial":
            return table
        ends = [
            end
            for channel, *both in self._found.values()
            if channel.device is device
            for end in both
        ]
        top = max(_scale(largest := max(map(abs, ends))), largest)
        line = {"baud": table.baud, "dtr": table.dtr, "rts": table.rts}  # spelt out, for editing
        scale = [-top - 1 if min(ends) < 0 else 0.0, top]
        return table.model_copy(update=line | {"scale": scale})

    def _advance(self) -> None:
        steps = list(Step)
        self._enter(steps[steps.index(self.step) + 1])

    def _enter(self, step: Step) -> None:
        self.step, self.hint, self.held, self.leading = step, "", None, None


def _counts(channel: Channel, values: list[float]) -> bool:
    """A box may send a counter or a clock, which only ever rises."""
    rises = len(set(values)) > 4 and values == sorted(values)
    return rises and channel.device.table.backend == "serial"


def _is_button(channel: Channel) -> bool:
    """Only SDL and `inputs` say which channels are buttons."""
    axis = channel.name.startswith(("axis", "abs_")) and not channel.name.startswith("abs_hat")
    return not axis and channel.device.table.backend != "serial"


def _scale(largest: float) -> float:
    """The top of the usual converter range that holds a value."""
    return float(next((top for top in SCALES if largest <= top + (top > 1)), largest))
