"""Seeded braking events that are all possible, for the planner benchmark."""

from argparse import ArgumentParser
from pathlib import Path

import numpy as np

from edps import Event, Profile, load_vehicle
from edps.event import TIERS, NoPlanError
from edps.event_file import read_events
from edps.planners.constant import even_pulse
from edps.vehicle.model import Vehicle


def random_events(count: int, seed: int = 0) -> list[Event]:
    """From 50 to 90 km/h over 100 to 200 m, a third of them to a stop, on slopes up to 6 %."""
    random = np.random.default_rng(seed)
    events: list[Event] = []
    while len(events) < count:
        speed, distance = random.uniform(14, 25), random.uniform(100, 200)
        target = 0.0 if random.random() < 1 / 3 else speed * random.uniform(0.15, 0.8)
        time = distance / (target + (speed - target) * random.uniform(0.37, 0.63))
        places = np.linspace(0, distance, 21)
        wave = np.sin(places / random.uniform(30, 120) + random.uniform(0, 2 * np.pi))
        grade = Profile(tuple(places), tuple(random.uniform(0, 6) * wave))
        _, decel, jerk = TIERS[random.integers(2)]
        event = Event(speed, target, distance, time, decel, jerk, grade)
        try:
            even_pulse(event)
        except NoPlanError:
            continue
        events.append(event)
    return events


def chosen_events() -> tuple[list[Event], Vehicle]:
    """The events and the vehicle that the command line names."""
    parser = ArgumentParser()
    parser.add_argument("events", nargs="?", type=Path, help="by default, 200 seeded ones")
    parser.add_argument("--vehicle", default="ioniq-phev")
    given = parser.parse_args()
    events = read_events(given.events) if given.events else random_events(200)
    return events, load_vehicle(given.vehicle)
