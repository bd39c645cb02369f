"""Time the whole `simulate` command, start-up and log included, on 12.4 km and on 124 km.

python -m benchmarks.simulate
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from edps.files.toml import toml_text
from sim.routes.generate import generate_route

MAIN = Path(__file__).parent.parent / "main.py"
RUNS = 3


def run(route: str, mode: str, out: Path) -> tuple[float, float, float]:
    """Simulated seconds, wall seconds, and peak memory in MB where the system tells it."""
    command = [sys.executable, MAIN, "simulate", "--json", "--mode", mode, "--route", route]
    start = time.perf_counter()
    with subprocess.Popen([*command, "--out", out], stdout=subprocess.PIPE) as process:
        assert process.stdout
        summary = json.load(process.stdout)
        peak_mb = os.wait4(process.pid, 0)[2].ru_maxrss / 1024 if sys.platform == "linux" else 0
    return summary["trip_time_s"], time.perf_counter() - start, peak_mb


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        long_route = Path(scratch, "long.toml")
        table = generate_route(1, length_m=124_000, signals=460).table
        long_route.write_text(toml_text(table), encoding="utf-8")
        print(f"Median of {RUNS} runs\nroute        mode    trip s  wall s  x real time  peak MB")
        for name, route in (("seoul-urban", "seoul-urban"), ("124 km", str(long_route))):
            for mode in ("auto", "assist", "manual"):
                runs = [run(route, mode, Path(scratch, f"{name}-{mode}-{n}")) for n in range(RUNS)]
                trip_s, wall_s, peak_mb = sorted(runs)[RUNS // 2]
                print(
                    f"{name:12} {mode:7} {trip_s:6.0f} {wall_s:7.2f}"
                    f" {trip_s / wall_s:12.0f} {peak_mb:8.0f}"
                )


if __name__ == "__main__":
    main()
