"""Calibration by feet that take time, tremble and overshoot."""

import pytest

from hardware.calibration.steps import Step
from tests.devices import VirtualJoystick
from tests.hardware.calibration.bench import Bench, Box


class SleepingPedals:
    """They read 0 until touched: all wake at the first touch, or each at its own."""

    def __init__(self, rest=1, wake_together=True):
        self.stick, self._rest = VirtualJoystick([0, 0, 0, 0]), rest
        self._asleep = [1, 2, 3] if wake_together else []

    def pedal(self, axis):
        def move(share):
            while self._asleep:
                self.stick.move(self._asleep.pop(), self._rest)
            self.stick.move(axis, self._rest * (1 - 2 * min(max(share, 0), 1)))

        return move

    def wheel(self, share):
        self.stick.move(0, share)


def ends(pedal):
    return pedal.channel, pytest.approx((pedal.rest, pedal.full), abs=0.06)


def started(*specs, **more):
    bench = Bench(*specs, **more)
    bench.until_step(Step.BRAKE)
    return bench


@pytest.mark.parametrize("seconds", [0.1, 0.4, 0.8, 1.5, 3, 5])
@pytest.mark.parametrize("wake_together", [True, False])
@pytest.mark.parametrize("rest", [1, -1])
def test_pedals_that_sleep_until_touched(seconds, wake_together, rest):
    pedals = SleepingPedals(rest, wake_together)
    bench = started("joystick", seed=seconds)
    bench.press(pedals.pedal(2), seconds)
    bench.press(pedals.pedal(1), seconds)
    kit = bench.kit()
    assert ends(kit.brake) == ("axis 2", (rest, -rest))
    assert ends(kit.throttle) == ("axis 1", (rest, -rest))
    assert max(kit.brake.dead_zone, kit.throttle.dead_zone) < 0.04


@pytest.mark.parametrize("wake_together", [True, False])
def test_a_foot_that_wakes_the_pedal_waits_and_then_rests_on_it(wake_together):
    pedals = SleepingPedals(wake_together=wake_together)
    bench = started("joystick")
    bench.glide(pedals.pedal(2), 0, 0.02, 0.3)
    bench.wait(2)
    assert not bench.calibration.held
    bench.press(pedals.pedal(2), resting=0.1)
    bench.press(pedals.pedal(1))
    assert ends(bench.kit().brake) == ("axis 2", (1, -1))


@pytest.mark.parametrize("axis", [1, 2])
def test_a_foot_that_lay_on_a_pedal_while_its_rest_was_measured(axis):
    pedals = SleepingPedals()
    pedals.pedal(axis)(0.2)
    bench = started("joystick")
    bench.glide(pedals.pedal(axis), 0.2, 0, 0.5)
    bench.wait()
    bench.press(pedals.pedal(2))
    assert not bench.calibration.held
    bench.press(pedals.pedal(1))
    kit = bench.kit()
    assert (ends(kit.brake), ends(kit.throttle)) == (("axis 2", (1, -1)), ("axis 1", (1, -1)))


def test_unused_axes_that_wake_with_the_wheel_are_not_the_wheel():
    base, box = SleepingPedals(), Box(t=(0, 1023, 0), b=(0, 1023, 0))
    bench = started("joystick", box=box)
    bench.press(box.pedal("b")), bench.press(box.pedal("t"))
    base.pedal(1)(0)
    bench.glide(base.wheel, 0, -0.4, 2), bench.hold(base.wheel, -0.4, 1.5, 0.01)
    bench.glide(base.wheel, -0.4, 0.1, 2), bench.wait()  # hand over hand
    bench.glide(base.wheel, 0.1, 0.4, 1), bench.hold(base.wheel, 0.4, 1.5, 0.01)
    steer = bench.kit().steer
    assert steer.channel == "axis 0"
    assert (steer.left, steer.centre, steer.right) == pytest.approx((-0.4, 0, 0.4), abs=0.02)


@pytest.mark.parametrize(
    "brake",
    [
        (8000, 408_000, 150),
        (0, 400_000, 150),  # tared
        (-120_000, -520_000, 150),
        (8_388_608, 8_788_608, 150),
        (3000, 60_000, 40),
        (0, 100, 0),
    ],
)
@pytest.mark.parametrize("hz", [10, 40])
def test_each_channel_has_a_scale_of_its_own(brake, hz):
    box = Box(hz, gas=(40, 900, 1), brake=brake, unused=(2048, 2048, 3))
    bench = started(box=box)
    bench.press(box.pedal("brake"))
    bench.press(lambda share: (box.pedal("gas")(share), box.pedal("brake")(0.03 * share)))
    kit, (rest, full, noise) = bench.kit(), brake
    assert (kit.brake.channel, kit.throttle.channel) == ("brake", "gas")
    assert [kit.brake.value(rest + side * 3 * noise) for side in (-1, 1)] == [0, 0]
    assert kit.brake.value((rest + full) / 2) == pytest.approx(0.5, abs=0.04)
    assert kit.throttle.value(470) == pytest.approx(0.5, abs=0.04)
    table = kit.devices["device-1"]
    low, high = table.scales.get("brake", table.scale)
    assert (table.scale, low <= min(rest - 5 * noise, full), 1.5 * full < high) == ([0, 1023], 1, 1)


def test_a_pin_that_echoes_the_brake_is_not_the_brake():
    box = Box(echo=(0, 95, 0), b=(100, 500, 2), t=(0, 1023, 2))
    bench = started(box=box)
    bench.press(lambda share: box.pressed.update(b=share, echo=share))
    bench.press(box.pedal("t"))
    assert bench.kit().brake.channel == "b"


def hint_after_ten_seconds(bench):
    assert not bench.calibration.hint
    bench.wait(10)
    return bench.calibration.hint


def test_a_step_that_sees_only_buttons_says_so():
    stick, bench = VirtualJoystick([0, 1, 1]), started("joystick")
    stick.press(3)
    assert "Only buttons were pressed (button 3)" in hint_after_ten_seconds(bench)


@pytest.mark.parametrize(
    ("channel", "hz", "words"),
    [
        ((0, 1, 0), 40, "Only buttons were pressed (b)"),
        ((500, 550, 0), 40, "Too little travel: b moved 5%"),
        ((500, 800, 25), 40, "too little beside its noise"),
        ((0, 1023, 0), 40, "b was held down, but has not come back"),
        ((500, 500, 2), 40, "Nothing has moved"),
        ((0, 0, 0), 5, "COM7 is slow: 5 readings a second"),
    ],
)
def test_a_step_that_sees_nothing_usable_says_what_it_does_see(channel, hz, words):
    box = Box(hz, b=channel)
    bench = started(box=box)
    box.pedal("b")(1)
    bench.wait()
    assert words in hint_after_ten_seconds(bench)
