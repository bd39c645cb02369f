"""A calibration on a quick clock, worked by feet that take time, tremble and overshoot."""

import math
import random

import pygame

from hardware.calibration.guide import Calibration
from hardware.calibration.steps import Step
from hardware.calibration.survey import Survey
from hardware.devices.base import Device, State
from hardware.devices.table import DeviceTable

FRAME_S = 1 / 40


class Box(Device):
    """A box that needs no real time. `channels` gives each one's rest, full and noise."""

    may_guess = False

    def __init__(self, hz=40, **channels):
        super().__init__(DeviceTable(backend="serial", port="COM7"), None)
        self.pressed = dict.fromkeys(channels, 0.0)
        self._channels, self._chance = channels, random.Random(1)
        self._hz, self._frames, self._values = hz, 0, {}

    def read(self):
        self._frames += 1
        if self.updates < self._frames * FRAME_S * self._hz:
            self.updates += 1
            self._values = {
                name: round(self._chance.gauss(rest + self.pressed[name] * (full - rest), noise))
                for name, (rest, full, noise) in self._channels.items()
            }
        return State(self._values)

    def pedal(self, name):
        return lambda share: self.pressed.update({name: share})


class Bench:
    def __init__(self, *specs, box=None, seed=0):
        self.survey = Survey(specs)
        self.survey.devices += [box] if box else []
        self.calibration = Calibration(self.survey)
        self._chance = random.Random(seed)

    def frame(self):
        pygame.event.pump()
        self.survey.update(FRAME_S)
        self.calibration.update()

    def wait(self, seconds=1.2):
        for _ in range(round(seconds / FRAME_S)):
            self.frame()

    def until(self, condition, patience_s=8):
        end_s = self.survey.time_s + patience_s
        while not condition():
            assert self.survey.time_s < end_s, (self.calibration.step, self.calibration.hint)
            self.frame()

    def until_step(self, step):
        self.until(lambda: self.calibration.step is step)

    def glide(self, control, start, end, seconds):
        frames = max(round(seconds / FRAME_S), 1)
        for frame in range(1, frames + 1):
            control(start + (end - start) * (1 - math.cos(math.pi * frame / frames)) / 2)
            self.frame()

    def hold(self, control, level, seconds, tremble=0.03):
        hz = self._chance.uniform(4, 10)
        for frame in range(round(seconds / FRAME_S)):
            shake = math.sin(2 * math.pi * hz * frame * FRAME_S) + self._chance.gauss(0, 0.3)
            control(level + tremble * shake)
            self.frame()

    def press(self, pedal, seconds=1.0, resting=0.0):
        """As asked: down, held until told to let go, and up to where the foot rests."""
        step = self.calibration.step
        self.glide(pedal, 0, 1.1, seconds)
        self.glide(pedal, 1.1, 1, 0.2)
        self.hold(pedal, 1, 1.5)
        assert (self.calibration.step, self.calibration.held) == (step, True)
        self.glide(pedal, 1, resting, seconds)
        self.until(lambda: self.calibration.step is not step)

    def kit(self):
        while self.calibration.step is not Step.DONE:
            before = self.calibration.step
            self.calibration.skip()
            assert self.calibration.step is not before
        self.survey.close()
        return self.calibration.kit("test")
