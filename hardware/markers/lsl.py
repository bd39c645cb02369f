"""Lab Streaming Layer: a stream of markers, and one of the drive's signals at 100 Hz.

Both announce themselves to the whole local network, and no setting confines them to one computer.
"""

import socket
import sys
import time
from collections.abc import Callable, Sequence
from functools import cache
from operator import attrgetter
from typing import Any

from edps import __version__
from edps.errors import InputError
from hardware.markers.base import Markers
from hardware.markers.codes import CODES
from sim.sample import STEPS_PER_S, Sample

MARKER_STREAM, SIGNAL_STREAM = "EDPS Drive markers", "EDPS Drive signals"
FLUSH_S = 0.2  # liblsl sends from threads of its own, and drops what is unsent when we exit
_PLAIN = (
    "time_s distance_m speed_mps accel_mps2 lateral_m steer throttle brake traction_n regen_n "
    "friction_n regen_limit_n takeover_request signal_distance_m lead_gap_m battery_w"
)
SIGNALS: dict[str, Callable[[Sample], float]] = {
    **{name: attrgetter(name) for name in _PLAIN.split()},
    "automation_in_control": lambda sample: sample.control != "driver",
    "signal_phase": lambda sample: CODES.get(sample.signal_phase, 0),
}


class LslMarkers(Markers):
    def __init__(self) -> None:
        self._outlets: dict[str, Any] = {}
        pylsl = _library()
        try:
            self._outlets = _outlets(pylsl)
        except RuntimeError as error:
            self._fail(error)

    def send(self, name: str) -> None:
        self._push(MARKER_STREAM, [name])

    def push(self, sample: Sample) -> None:
        self._push(SIGNAL_STREAM, [signal(sample) for signal in SIGNALS.values()])

    def close(self) -> None:
        if any(outlet.have_consumers() for outlet in self._outlets.values()):
            time.sleep(FLUSH_S)

    def _push(self, stream: str, values: Sequence[object]) -> None:
        if outlet := self._outlets.get(stream):
            try:
                outlet.push_sample(values)
            except RuntimeError as error:
                self._fail(error)

    def _fail(self, error: Exception) -> None:
        self._fault = f"Markers are not reaching Lab Streaming Layer ({error})."


def _library() -> Any:
    try:
        import pylsl
    except (ImportError, RuntimeError, OSError) as error:  # the last two: liblsl will not load
        cause = str(error).strip().partition("\n")[0]
        raise InputError(
            f"--markers lsl needs the `lsl` extra ({cause}). Install it with:\n"
            f'  "{sys.executable}" -m pip install pylsl'
        ) from None
    return pylsl


@cache
def _outlets(pylsl: Any) -> dict[str, Any]:
    """They last as long as the program, so that one recording holds a participant's whole visit."""

    def described(name: str, kind: str, labels: list[str], rate_hz: float, form: str) -> Any:
        source = f"{name} on {socket.gethostname()}"  # a recorder finds it again after a restart
        info = pylsl.StreamInfo(name, kind, len(labels), rate_hz, form, source)
        info.set_channel_labels(labels)
        info.desc().append_child_value("version", __version__)
        return info

    markers = described(MARKER_STREAM, "Markers", ["marker"], pylsl.IRREGULAR_RATE, "string")
    codes = markers.desc().append_child("codes")
    for name, code in CODES.items():
        codes.append_child_value(name, str(code))
    signals = described(SIGNAL_STREAM, "Driving", list(SIGNALS), STEPS_PER_S, "double64")
    # The stream rests in pauses and between drives, so its times must not be spread evenly.
    signals.desc().append_child("synchronization").append_child_value("can_drop_samples", "true")
    return {MARKER_STREAM: pylsl.StreamOutlet(markers), SIGNAL_STREAM: pylsl.StreamOutlet(signals)}
