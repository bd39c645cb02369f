"""Time and memory of `route import` on a made-up city of 100 MB, and how soon more is refused.

The city is a grid of winding streets, some one way, with signals, turn restrictions and houses.
The route crosses it from corner to corner. Writing the city takes far longer than reading it, so
give a folder to keep it in: `python -m benchmarks.maps FOLDER`.
"""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import osmium

from sim.routes.importers.osm.reading import MAX_MAP_BYTES

BLOCKS = {"osm": 151, "osm.pbf": 685}  # along each side, for 100 MB in each format
BLOCK_DEG = 0.001
BENDS = 3  # points inside each street of a block
HOUSES = 8  # in each block, with four corners each
PER_BLOCK = 1 + 2 * BENDS + 4 * HOUSES
MAIN_EVERY = 10
SOUTH, WEST = 37.0, 127.0


def node(side: int, row: int, column: int) -> int:
    """The junction at a block's corner. Its other nodes follow."""
    return 1 + (row * side + column) * PER_BLOCK


def nodes_in(side: int, row: int) -> Iterator[str]:
    along = np.arange(1, BENDS + 1) / (BENDS + 1)
    draws = np.random.default_rng(row)
    for column in range(side):
        north = np.r_[0, 0 * along, along, draws.uniform(0.2, 0.8, 4 * HOUSES)]
        east = np.r_[0, along, 0 * along, draws.uniform(0.2, 0.8, 4 * HOUSES)]
        north, east = np.array([north, east]) + draws.normal(0, 0.01, (2, PER_BLOCK))
        places = zip(
            (WEST + (column + east) * BLOCK_DEG).tolist(),
            (SOUTH + (row + north) * BLOCK_DEG).tolist(),
            strict=True,
        )
        has_lights = row % 5 == column % 5 == 0
        for index, (x, y) in enumerate(places):
            tags = "highway=traffic_signals" * (has_lights and not index)
            yield f"n{node(side, row, column) + index} T{tags} x{x:.7f} y{y:.7f}\n"


def ways_in(side: int, row: int) -> Iterator[str]:
    for column in range(side):
        first = node(side, row, column)
        for index, (line, to) in enumerate(((row, (row, column + 1)), (column, (row + 1, column)))):
            if max(to) < side:
                bends = range(first + 1 + BENDS * index, first + 1 + BENDS * (index + 1))
                tags = ("residential", "residential,oneway=yes", "residential,oneway=-1")[line % 3]
                tags = (
                    "primary,maxspeed=60"
                    if line % MAIN_EVERY in (0, (side - 1) % MAIN_EVERY)
                    else tags
                )
                points = ",".join(f"n{n}" for n in (first, *bends, node(side, *to)))
                yield f"w{first + index} Thighway={tags},name=Street{line}{'EN'[index]} N{points}\n"
        for house in range(HOUSES):
            corner = first + 1 + 2 * BENDS + 4 * house
            points = ",".join(f"n{corner + n % 4}" for n in range(5))
            yield f"w{first + 2 + house} Tbuilding=yes,addr:housenumber={house} N{points}\n"


def restrictions_in(side: int, row: int) -> Iterator[str]:
    for column in range(1, side, 7):
        before, here = node(side, row, column - 1), node(side, row, column)
        members = f"w{before}@from,n{here}@via,w{here + 1}@to"
        yield f"r{here} Ttype=restriction,restriction=no_left_turn M{members}\n"


def write_city(path: Path, side: int) -> None:
    with osmium.SimpleWriter(path) as writer:
        for lines in (nodes_in, ways_in, restrictions_in):
            for row in range(side):
                osmium.apply(
                    osmium.io.FileBuffer("".join(lines(side, row)).encode(), "opl"), writer
                )


def run_import(path: Path, side: int) -> str:
    """In a process of its own, whose peak of memory can then be asked for (not on Windows)."""
    far = (side - 1) * BLOCK_DEG
    ends = ["--from", f"{SOUTH},{WEST}", "--to", f"{SOUTH + far},{WEST + far}"]
    with TemporaryDirectory() as scratch:
        command = [sys.executable, "main.py", "route", "import", str(path), *ends]
        began_s = time.perf_counter()
        process = subprocess.Popen(
            [*command, "--out", f"{scratch}/city.toml"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _, status, used = os.wait4(process.pid, 0)
        taken_s = time.perf_counter() - began_s
    peak_mb = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    figures = path.stat().st_size / 1e6, taken_s, used.ru_utime + used.ru_stime, peak_mb
    outcome = {0: "imported", 2: "refused"}.get(os.waitstatus_to_exitcode(status), "FAILED")
    return f"{path.name:16}{''.join(f'{figure:10.1f}' for figure in figures)}  {outcome}"


def main(folder: Path) -> None:
    print(f"{'':16}{'MB':>10}{'Wall s':>10}{'CPU s':>10}{'Peak MB':>10}")
    for form, side in BLOCKS.items():
        if not (path := folder / f"city.{form}").exists():
            write_city(path, side)
        print(run_import(path, side), flush=True)
    with (path := folder / "large.osm.pbf").open("wb") as file:
        file.truncate(MAX_MAP_BYTES + 1)
    print(run_import(path, 2))
    path.unlink()


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(sys.argv[1] if len(sys.argv) > 1 else temporary))
