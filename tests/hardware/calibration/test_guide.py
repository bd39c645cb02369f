import random
import time
from contextlib import closing
from itertools import count

import pytest
import serial

from hardware.calibration.steps import Step
from hardware.calibration.survey import Survey
from hardware.kit import load_kit, save_kit
from hardware.presets import guess_kit
from hardware.serial_box import port
from tests.devices import VirtualJoystick, needs_pty
from tests.hardware.calibration.bench import Bench as FootBench
from tests.ui.robot import Robot, StillClock
from ui.cli.rig.device_list import NOT_OPENED, watch
from ui.screens.calibrate import CalibrateScreen
from ui.toolkit.window import Window


class Bench(FootBench):
    """Controls that move at once, and boxes that need real time."""

    def frame(self):
        if any(device.table.port for device in self.survey.devices):
            time.sleep(0.003)
        super().frame()

    def until_step(self, step, held=False):
        self.until(lambda: (self.calibration.step, self.calibration.held) == (step, held), 50)

    def stroke(self, stick, axis, *values):
        for value in values:
            stick.move(axis, value)
            self.wait()


def ends(pedal):
    return pedal.channel, round(pedal.rest, 2), round(pedal.full, 2)


def test_wheel_and_inverted_pedals_on_two_devices():
    wheel, pedals = VirtualJoystick([0.1], "1111:0001"), VirtualJoystick([1, 1, -1], "1111:0002")
    bench = Bench("joystick")
    bench.until_step(Step.BRAKE)
    bench.stroke(pedals, 1, 0.2, -0.8, 1)  # with a pause on the way down
    bench.stroke(pedals, 1, -1, 1)
    assert bench.calibration.step is Step.THROTTLE  # the brake again is not the accelerator
    bench.stroke(pedals, 2, 1, -1)
    bench.stroke(wheel, 0, 0.5, 0.1, -0.3)
    wheel.press(2)
    bench.wait()
    kit = bench.kit()
    assert (ends(kit.brake), ends(kit.throttle)) == (("axis 1", 1, -0.8), ("axis 2", -1, 1))
    assert [kit.steer.value(raw) for raw in (0.6, 0.1, -0.4)] == [-1, 0, 1]
    assert (kit.assist_button.channel, kit.pause_button) == ("button 2", None)
    assert [kit.devices[c.device].usb_id for c in (kit.steer, kit.brake)] == [
        "1111:0001",
        "1111:0002",
    ]


def test_a_foot_still_lifting_at_the_start_is_waited_for():
    stick, bench = VirtualJoystick([0, -1, 1]), Bench("joystick")
    bench.wait(1.0)
    stick.move(1, 1)
    bench.until_step(Step.BRAKE)
    bench.stroke(stick, 1, -1, 1)
    bench.stroke(stick, 2, -1, 1)
    assert ends(bench.kit().brake) == ("axis 1", 1, -1)


def test_both_pedals_on_one_axis_and_no_wheel():
    stick, bench = VirtualJoystick([0, 0]), Bench("joystick")
    bench.until_step(Step.BRAKE)
    bench.stroke(stick, 1, 1, 0, -1, 0)
    kit = bench.kit()
    assert (kit.shares_an_axis, kit.steer) == (True, None)
    assert (kit.brake.value(-1), kit.throttle.value(-1)) == (0, 1)


def test_switches_on_axes_that_read_half_way_until_something_moves():
    stick, bench = VirtualJoystick([0, 0, 0, 0]), Bench("joystick")
    bench.until_step(Step.BRAKE)
    stick.move(1, 1), stick.move(3, 1)
    bench.stroke(stick, 2, -0.9, 1)
    bench.stroke(stick, 1, -1, 1)
    kit = bench.kit()
    assert (ends(kit.brake), ends(kit.throttle)) == (("axis 2", 1, -0.9), ("axis 1", 1, -1))


@needs_pty
def test_a_noisy_12_bit_box_with_a_clock_beside_an_sdl_wheel(box):
    wheel, clock, chance = VirtualJoystick([0]), count(90_000, 5), random.Random(0)
    pedals = {"brake": 3900, "gas": 200}
    box.line = None  # it wakes only after the wheel's rest has been measured
    bench = Bench("joystick", f"serial:{box.port}")
    bench.until_step(Step.BRAKE)
    box.line = lambda: (
        b"%d;%d;%d\n" % (next(clock), pedals["brake"] + chance.randint(-25, 25), pedals["gas"])
    )
    bench.until_step(Step.REST)
    bench.until_step(Step.BRAKE)
    for pedal, full, after in (("brake", 900, Step.THROTTLE), ("gas", 3000, Step.LEFT)):
        rest, pedals[pedal] = pedals[pedal], full
        bench.until_step(bench.calibration.step, held=True)
        pedals[pedal] = rest
        bench.until_step(after)
    bench.stroke(wheel, 0, -1, 1)
    kit = bench.kit()
    assert (kit.brake.channel, ends(kit.throttle)) == ("column 2", ("column 3", 200, 3000))
    assert [kit.brake.value(raw) for raw in (3875, 3925)] == [0, 0]
    assert kit.throttle.dead_zone < kit.brake.dead_zone < 0.05
    assert kit.devices[kit.brake.device].scale == [0, 4095]
    assert kit.devices[kit.steer.device].backend == "sdl"


@needs_pty
def test_a_port_that_speaks_now_and_then_restarts_it_only_once(box):
    VirtualJoystick([0, 1, 1])
    bench = Bench("joystick", f"serial:{box.port}")
    poll_until_port(bench, heard=True)
    bench.until_step(Step.BRAKE)
    line, box.line = box.line, None
    poll_until_port(bench, heard=False)
    box.line = line
    poll_until_port(bench, heard=True)
    bench.survey.close()
    assert bench.calibration.step is Step.BRAKE


def poll_until_port(bench, heard):
    deadline = time.monotonic() + 10
    bench.wait(0.05)
    while bool(bench.survey.faults) == heard:
        assert time.monotonic() < deadline
        bench.wait(0.05)


@needs_pty
def test_the_baud_rate_is_searched_for(box):
    import termios

    def line():
        right = termios.tcgetattr(box._slave)[4] == termios.B9600
        return b"512,0,0\n" if right else b"\xf8\x80\xfe\x00" * 3

    box.line = line
    with closing(Survey([f"serial:{box.port}"])) as survey:
        deadline = time.monotonic() + 20
        while not survey.values and time.monotonic() < deadline:
            time.sleep(0.01)
            survey.update(0.01)
        assert (survey.devices[0].table.baud, len(survey.values)) == (9600, 3)


@needs_pty
def test_a_slow_box_is_named_in_the_first_step(plug_box):
    bench = Bench(f"serial:{plug_box(hz=1 / 0.3).port}")
    bench.until(lambda: "too slow to measure braking" in bench.calibration.hint, 200)
    bench.survey.close()


@needs_pty
def test_a_port_that_no_kit_names_is_opened_only_when_asked(plug_box, list_as_uno):
    known, strange, other = (plug_box(name=name) for name in ("known", "strange", "other"))
    for box in (known, strange, other):
        list_as_uno(box)
    table = next(table for table in port.find() if table.port == known.port)
    save_kit(guess_kit(table, {"t": 0, "b": 0}))
    with Window((640, 360), clock=StillClock()) as window:
        robot = Robot(window)
        window.push(CalibrateScreen(window, print))
        robot.frames(200)
        assert [is_busy(box) for box in (known, strange, other)] == [True, False, False]
        robot.click("Open strange")
        assert [is_busy(box) for box in (known, strange, other)] == [True, True, False]
    notes = {entry["input"]: entry["note"] for entry in watch((), 0, print)}
    assert (notes[f"serial:{other.port}"], len(notes)) == (NOT_OPENED, 3)


def is_busy(box):
    try:
        serial.Serial(box.port, exclusive=True).close()
    except serial.SerialException:
        return True
    return False


@pytest.mark.parametrize("by_preset", [False, True])
def test_the_screens_from_start_to_a_saved_kit(by_preset):
    saved = []
    with Window((640, 360), clock=StillClock()) as window:
        wheel, robot = VirtualJoystick([0, 1, 1], "046d:c262"), Robot(window)
        window.push(CalibrateScreen(window, saved.append, ["joystick"]))
        robot.frames(100)
        if by_preset:
            robot.click("Try the Logitech G920 preset")
        else:
            for axis, value in ((2, -1), (2, 1), (1, -1), (1, 1), (0, -1), (0, 1)):
                wheel.move(axis, value)
                robot.frames(40)
            robot.click("No button"), robot.click("No button")
        robot.frames()
        robot.click("Brake curve", across=0.9)
        wheel.move(2, 0)
        robot.frames()
        assert robot.screen.reading.controls.brake == pytest.approx(0.25, abs=0.01)
        robot.click("Save kit")
        robot.until(lambda: not window.screens)
    assert (ends(load_kit(saved[0]).brake), load_kit(saved[0]).brake.curve) == (
        ("axis 2", 1, -1),
        2,
    )
