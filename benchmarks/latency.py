"""From a byte on a pty to the step that takes it, with the window drawing. Linux only.

    python -m benchmarks.latency [--rates 50 200 1000] [--seconds 60]

The vehicle's own delay and lag come after that. With no display, set SDL_VIDEODRIVER=dummy.
"""

import argparse
import multiprocessing
import os
import random
import tempfile
import time
import tty
from pathlib import Path

import numpy as np

from sim.settings import Settings
from ui.driving.setup import DriveSetup
from ui.screens.drive import DriveScreen
from ui.toolkit.window import Window

REST, ACCELERATE, BRAKE = b"512,0,0\n", b"512,700,0\n", b"512,0,150\n"
WARM_UP_S = 3.0  # of acceleration, so that the car is moving at every press


def pedal_box(master, rate_hz, driving, done, results):
    """A process of its own, so that the window cannot hold it up. It notes each press's time."""
    chance, presses_s = random.Random(0), []
    line, change_s, due_s = REST, None, time.perf_counter()
    while not done.is_set():
        due_s += 1 / rate_hz
        time.sleep(max(due_s - time.perf_counter(), 0) + chance.uniform(0, 0.5 / rate_hz))
        now_s = time.perf_counter()
        if change_s is None and driving.is_set():
            line, change_s = ACCELERATE, now_s + WARM_UP_S
        elif change_s is not None and now_s >= change_s:
            line = ACCELERATE if line is BRAKE else BRAKE
            change_s = now_s + chance.uniform(0.1, 0.2)
            if line is BRAKE:
                presses_s.append(now_s)
        os.write(master, line)
    results.send(presses_s)


class WatchedDrive(DriveScreen):
    """Notes when the brake reaches a step. Both processes read the system's monotonic clock."""

    def __init__(self, window, setup, driving):
        super().__init__(window, setup, lambda screen: None)
        self.taken_s, self._driving, self._braking = [], driving, False

    def tick(self):
        super().tick()
        sample = self.live.drive.sample if self.live else None
        if sample and sample.time_s > 0:
            if not self._driving.is_set():
                self._driving.set()
            braking = sample.brake > 0
            if braking and not self._braking:
                self.taken_s.append(time.perf_counter())
            self._braking = braking


def latencies_ms(rate_hz, seconds):
    master, slave = os.openpty()
    tty.setraw(slave)
    driving, done = multiprocessing.Event(), multiprocessing.Event()
    ours, theirs = multiprocessing.Pipe()
    box = multiprocessing.get_context("fork").Process(
        target=pedal_box, args=(master, rate_hz, driving, done, theirs), daemon=True
    )
    box.start()
    with tempfile.TemporaryDirectory() as scratch, Window((1280, 720)) as window:
        route = Path(scratch) / "long.toml"
        route.write_text('format = 1\nname = "long"\nlength_m = 50000\nspeed_limit_kph = 90\n')
        settings = Settings("manual", route=str(route), max_time_s=seconds + WARM_UP_S)
        spec = f"serial:{os.ttyname(slave)}"
        setup = DriveSetup(settings, input_spec=spec, out=Path(scratch) / "session")
        window.run(screen := WatchedDrive(window, setup, driving))
    done.set()
    taken_s, presses_s = np.array(screen.taken_s), np.array(ours.recv())
    presses_s = presses_s[presses_s < taken_s[-1]]
    # A press that never reached the car counts with the wait for the next that did.
    return (taken_s[taken_s.searchsorted(presses_s)] - presses_s) * 1e3


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rates", type=int, nargs="+", default=[50, 200, 1000])
    parser.add_argument("--seconds", type=float, default=60)
    asked = parser.parse_args()
    print("lines/s  presses  median ms  99 % ms  most ms  median of first and last tenth")
    for rate_hz in asked.rates:
        found = latencies_ms(rate_hz, asked.seconds)
        median, p99 = np.percentile(found, [50, 99])
        first, *_, last = map(np.median, np.array_split(found, 10))
        print(
            f"{rate_hz:7d} {len(found):8d} {median:10.1f} {p99:8.1f} {found.max():8.1f}"
            f"  {first:.1f}, {last:.1f}"
        )


if __name__ == "__main__":
    main()
