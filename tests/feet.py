"""Awkward drivers. None of them overrides by the accelerator or switches the assistance off."""

import random

from sim.sample import NONE, Controls


class Feet:
    """Moves the pedals towards what `wanted` gives, as fast as a foot can."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.held = self.chance.choice([0.45, 0.7, 1.0])
        self.start()
        self._lowest = 1.0

    def start(self):
        pass

    def wanted(self, sample):
        return self.held, 0.0

    def controls(self, sample):
        throttle, brake = self.wanted(sample)
        engaged = sample.control == "planner"
        self._lowest = min(self._lowest, sample.throttle) if engaged else 1.0
        most = min(self._lowest + 0.2, 0.94) if self._lowest < 0.86 else 1.0
        throttle = min(throttle, most, sample.throttle + 0.05)
        return Controls(0.0, throttle, min(brake, sample.brake + 0.04))


class Holding(Feet):
    pass


class Covering(Feet):
    """Rests a foot on the brake before each light, with or without lifting the other."""

    def start(self):
        self._rest, self._lifts = self.chance.uniform(0.03, 0.05), self.chance.random() < 0.5

    def wanted(self, sample):
        if sample.signal_distance_m == NONE or sample.signal_distance_m > 120:
            return self.held, 0.0
        if sample.speed_mps < 3 and sample.signal_phase == "green":
            return self.held, 0.0
        return (0.0 if self._lifts and sample.speed_mps > 6 else self.held), self._rest


class Pumping(Feet):
    """Stabs at the brake every few seconds."""

    def start(self):
        self._until_s, self._brake = 5.0, 0.0

    def wanted(self, sample):
        if sample.time_s > self._until_s:
            self._brake = 0.0 if self._brake else self.chance.uniform(0.08, 0.45)
            lasts_s = self.chance.uniform(0.3, 1.2) if self._brake else self.chance.uniform(2, 7)
            self._until_s = sample.time_s + lasts_s
        return (0.0 if self._brake else self.held), self._brake


class Lifting(Feet):
    """Lifts and presses again."""

    def start(self):
        self._until_s, self._throttle = 3.0, self.held

    def wanted(self, sample):
        if sample.time_s > self._until_s:
            self._throttle = self.chance.choice([0.0, 0.3, 0.6, 1.0, 1.0])
            self._until_s = sample.time_s + self.chance.uniform(0.5, 4)
        return self._throttle, 0.0


class Late(Feet):
    """Brakes for a red only when it is nearly too late, whatever the planner is doing."""

    def wanted(self, sample):
        close = 0 < sample.signal_distance_m < sample.speed_mps**2 / 6
        return (0.0, 0.45) if close and sample.signal_phase == "red" else (self.held, 0.0)


AWKWARD = (Holding, Covering, Pumping, Lifting, Late)
