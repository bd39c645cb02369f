"""Short roads, and a modelled driver's trip along one."""

from dataclasses import replace

from edps import load_vehicle
from sim.drive import Drive
from sim.drivers.modelled import ModelledDriver
from sim.route_file import route_from_table
from sim.settings import Settings
from sim.trip import run_trip

CAR = replace(load_vehicle("ioniq-phev"), response_delay_s=0.0, response_lag_s=0.0)
SLUGGISH = replace(CAR, response_delay_s=0.3, response_lag_s=0.2)


def road(length_m=500.0, **parts):
    table = {"format": 1, "name": "test", "length_m": length_m, "speed_limit_kph": 70.0}
    return route_from_table(table | parts, "test")


def red_until(time_s, position_m=300.0):
    timing = {"green_s": 100.0, "yellow_s": 3.0, "red_s": time_s, "offset_s": 103.0}
    return [{"position_m": position_m, **timing}]


def trip(route, seed=0, car=CAR, **settings):
    drive = Drive(route, car, Settings(**settings))
    samples = list(run_trip(drive, ModelledDriver(route, car, drive.settings, seed)))
    assert drive.ended == "finish"
    return samples, drive.take_events()
