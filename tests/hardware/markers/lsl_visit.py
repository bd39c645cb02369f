"""Two drives' markers, heard by real inlets. Prints what arrived. Run it only off the network."""

import json
import socket
from contextlib import closing

from edps import load_vehicle
from hardware.markers import open_markers
from hardware.markers.lsl import MARKER_STREAM, SIGNAL_STREAM
from sim.drive import Drive
from sim.route_file import load_route
from sim.sample import Controls
from sim.settings import Settings

STEPS = 50


def listen(name):
    import pylsl

    inlet = pylsl.StreamInlet(pylsl.resolve_byprop("name", name, timeout=20)[0], recover=False)
    inlet.open_stream(timeout=20)
    return inlet


def main():
    assert [name for _, name in socket.if_nameindex()] == ["lo"]
    open_markers("lsl").close()
    marked, signals = listen(MARKER_STREAM), listen(SIGNAL_STREAM)
    speeds_mps = []
    for _ in range(2):
        drive = Drive(load_route("practice"), load_vehicle(), Settings(mode="manual"))
        with closing(open_markers("lsl")) as markers:
            markers.send("start")
            for _ in range(STEPS):
                markers.push(sample := drive.step(Controls(throttle=1)))
                speeds_mps.append(sample.speed_mps)
            markers.send("end")
    heard = {
        "markers": [marked.pull_sample(timeout=10) for _ in range(4)],
        "signals": [signals.pull_sample(timeout=10) for _ in range(2 * STEPS)],
        "labels": signals.info(timeout=10).get_channel_labels(),
        "rate_hz": signals.info(timeout=10).nominal_srate(),
        "code_of_end": marked.info(timeout=10).desc().child("codes").child_value("end"),
        "speeds_mps": speeds_mps,
    }
    print(json.dumps(heard))


if __name__ == "__main__":
    main()
