"""liblsl multicasts, so it runs only in a network of its own that has nothing but loopback."""

import json
import subprocess
import sys
from importlib.util import find_spec
from unittest.mock import Mock

import pytest

from edps import InputError
from hardware.markers import open_markers
from tests.conftest import ROOT

OFF_THE_NETWORK = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]


def can_leave_the_network():
    try:
        return subprocess.run([*OFF_THE_NETWORK, "true"], capture_output=True).returncode == 0
    except OSError:
        return False


def test_a_real_inlet_hears_a_whole_visit():
    if not (find_spec("pylsl") and can_leave_the_network()):
        pytest.skip("needs pylsl and `unshare --net`")
    command = [*OFF_THE_NETWORK, sys.executable, "-m", "tests.hardware.markers.lsl_visit"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    heard = json.loads(done.stdout)
    rows = [dict(zip(heard["labels"], values, strict=True)) for values, _ in heard["signals"]]
    assert [values for values, _ in heard["markers"]] == [["start"], ["end"]] * 2
    assert [row["speed_mps"] for row in rows] == heard["speeds_mps"]
    assert (rows[-1]["throttle"], rows[-1]["automation_in_control"]) == (1, 0)
    assert (heard["rate_hz"], heard["code_of_end"]) == (100, "2")
    assert heard["markers"][0][1] <= heard["signals"][0][1] <= heard["markers"][1][1]


def test_without_the_extra_the_cure_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    with pytest.raises(InputError, match="pip install pylsl"):
        open_markers("lsl")


@pytest.mark.parametrize("at_the_start", [True, False])
def test_a_stream_that_fails_is_a_fault(monkeypatch, at_the_start):
    monkeypatch.setitem(sys.modules, "pylsl", pylsl := Mock())
    outlet = pylsl.StreamOutlet
    (outlet if at_the_start else outlet.return_value.push_sample).side_effect = RuntimeError("full")
    markers = open_markers("lsl")
    markers.send("start")
    assert "(full)" in markers.fault
