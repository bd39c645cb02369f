"""Sessions for tests."""

from sessions.read import open_session
from sessions.store.record import Recorder
from sim.drive import Drive
from sim.sample import Controls
from sim.settings import Settings
from sim.trip import run_trip
from tests.scenarios import IONIQ, Script, light, road

ONE_RED = road(300, signals=[light(200, 9, red_s=13)])


def takes_over():
    """In `assist` on ONE_RED: lets the planner begin, brakes harder, waits, and drives on."""

    def controls(sample):
        if 11 <= sample.time_s < 22.5:
            return Controls(steer=0.001, brake=0.6)
        return Controls(throttle=0.7)

    return Script(controls)


def record(out, driver=None, route=ONE_RED, participant="P01", extra=None, **settings):
    """Scripted pedals stand in for a person's, so that the device columns are there."""
    drive = Drive(route, IONIQ, Settings(**({"mode": "assist"} | settings)))
    with Recorder(out, drive, participant=participant, driver="human", extra=extra) as recorder:
        for sample in run_trip(drive, driver or takes_over()):
            recorder.add(sample, sample.time_s, (512, round(sample.throttle * 1023), None), 2.5)
        recorder.finish(drive.ended)
    return open_session(recorder.folder)
