"""From a step to its marker's byte on a pty, with the window drawing. Linux only.

    python -m benchmarks.markers [--seconds 120]

A scripted driver engages Level 3 and brakes to override it, again and again, so that several
markers often fall in one step. With no display, set SDL_VIDEODRIVER=dummy.
"""

import argparse
import multiprocessing
import os
import random
import select
import tempfile
import time
import tty
from pathlib import Path

import numpy as np

from hardware.devices.table import DeviceTable
from hardware.kit import Pedal, save_kit
from hardware.presets import DEVICE, guess_kit
from sessions.read import open_session
from sim.settings import Settings
from ui.driving.live import Phase
from ui.driving.setup import DriveSetup
from ui.screens.drive import DriveScreen
from ui.toolkit.window import Window

REST, BUTTON, BRAKE = b"t:0 b:0 a:0\n", b"t:0 b:0 a:1\n", b"t:0 b:150 a:0\n"
SCRIPT = (REST, BUTTON, REST, BRAKE)
LINE_S, TARGET_MS = 0.005, 10


def rig(pedals, triggers, done, results):
    """A process of its own plays the pedal box, and notes when each code reaches the other pty."""
    chance, arrivals, act, change_s = random.Random(0), [], -1, 0.0
    while not done.is_set():
        if select.select([triggers], [], [], LINE_S)[0]:
            now_s = time.perf_counter()
            arrivals += [(code, now_s) for code in os.read(triggers, 64) if code]
        if time.perf_counter() > change_s:
            act, change_s = act + 1, time.perf_counter() + chance.uniform(0.2, 0.3)
        os.write(pedals, SCRIPT[act % len(SCRIPT)])
    results.send(arrivals)


class TimedDrive(DriveScreen):
    """Notes where `wall_s` starts. Both processes read the system's monotonic clock."""

    began_s = None

    def tick(self):
        super().tick()
        if self.began_s is None and self.live and self.live.phase is Phase.DRIVING:
            self.began_s = self.live.since_s


def raw_pty():
    master, slave = os.openpty()
    tty.setraw(slave)
    return master, os.ttyname(slave)


def delays_ms(seconds):
    """Of every marker, with its place among those of its step."""
    (pedals, pedal_port), (triggers, trigger_port) = raw_pty(), raw_pty()
    done, (ours, theirs) = multiprocessing.Event(), multiprocessing.Pipe()
    multiprocessing.get_context("fork").Process(
        target=rig, args=(pedals, triggers, done, theirs), daemon=True
    ).start()
    with tempfile.TemporaryDirectory() as scratch:
        route, out = Path(scratch) / "long.toml", Path(scratch) / "session"
        route.write_text('format = 1\nname = "long"\nlength_m = 50000\nspeed_limit_kph = 90\n')
        kit = guess_kit(DeviceTable(backend="serial", port=pedal_port), {"t": 0, "b": 0})
        button = Pedal(device=DEVICE, channel="a", rest=0, full=1)
        kit_file = save_kit(kit.model_copy(update={"assist_button": button}), out.with_name("k"))
        settings = Settings("auto", route=str(route), max_time_s=seconds)
        setup = DriveSetup(settings, kit_file=kit_file, out=out, markers=f"serial:{trigger_port}")
        with Window((1280, 720)) as window:
            window.run(screen := TimedDrive(window, setup, lambda screen: None))
        sent = [event for event in open_session(out).events if event["type"] == "marker"]
    time.sleep(0.1)
    done.set()
    codes, arrived_s = zip(*ours.recv(), strict=True)
    assert list(codes) == [event["code"] for event in sent], "A marker was lost or out of order."
    steps_s = np.array([event["wall_s"] for event in sent])
    places = np.arange(len(sent)) - steps_s.searchsorted(steps_s) + 1
    return (np.array(arrived_s) - screen.began_s - steps_s) * 1e3, places


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=120)
    delays, places = delays_ms(parser.parse_args().seconds)
    print(f"place in its step  markers  median ms  99 % ms  most ms  within {TARGET_MS} ms")
    for name, found in [*((n, delays[places == n]) for n in np.unique(places)), ("all", delays)]:
        median, p99 = np.percentile(found, [50, 99])
        print(
            f"{name!s:>17} {len(found):8d} {median:10.1f} {p99:8.1f} {found.max():8.1f}"
            f" {np.mean(found <= TARGET_MS):13.1%}"
        )


if __name__ == "__main__":
    main()
