"""Time `simulate --planner edps-fast` against release 1.0.0, which calls that planner `edps`.

python -m benchmarks.against CHECKOUT_OF_1.0.0

Both drive that release's vehicle file, so that no new feature is on.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).parent.parent
PAIRS = 7


def seconds(checkout: Path, planner: str, mode: str, vehicle: Path) -> float:
    command = [sys.executable, checkout / "main.py", "simulate", "--mode", mode]
    command += ["--vehicle", vehicle]
    with tempfile.TemporaryDirectory() as out:
        began_s = time.perf_counter()
        subprocess.run(
            [*command, "--planner", planner, "--out", out], check=True, capture_output=True
        )
        return time.perf_counter() - began_s


def main() -> None:
    release = Path(sys.argv[1])
    vehicle = release / "edps" / "data" / "vehicles" / "ioniq-phev.toml"
    for mode in ("auto", "assist", "manual"):
        ratios = [
            seconds(HERE, "edps-fast", mode, vehicle) / seconds(release, "edps", mode, vehicle)
            for _ in range(PAIRS)
        ]
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
        print(f"{mode:7} {statistics.median(ratios):.2f} times as long ({spread})")


if __name__ == "__main__":
    main()
