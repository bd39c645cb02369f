import time
from contextlib import closing

import pytest

from edps import InputError
from hardware.markers import CODES, open_markers
from tests.devices import needs_pty


def until(condition):
    deadline = time.monotonic() + 10
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def received(box, count):
    data = bytearray()
    until(lambda: data.extend(box.received()) or len(data) >= count)
    return list(data)


@pytest.fixture
def box(plug_box):
    return plug_box(None)


def test_the_codes_differ_and_pass_any_serial_driver():
    assert len(set(CODES.values())) == len(CODES)
    assert set(CODES.values()) <= set(range(1, 128)) - {10, 13, 17, 19}


@needs_pty
def test_each_code_is_followed_by_zero_and_closing_loses_none(box):
    with closing(open_markers(f"serial:{box.port}")) as markers:
        for name in CODES:
            markers.send(name)
    assert received(box, 2 * len(CODES)) == [byte for code in CODES.values() for byte in (code, 0)]
    assert markers.fault is None


@needs_pty
def test_a_lone_code_is_held_long_enough_for_a_slow_amplifier(box):
    with closing(open_markers(f"serial:{box.port}")) as markers:
        sent_s = time.perf_counter()
        markers.send("start")
        assert received(box, 2) == [1, 0]
        assert time.perf_counter() - sent_s >= 0.01


@needs_pty
def test_an_unplug_is_a_fault_and_what_was_missed_is_not_sent_late(box):
    with closing(open_markers(f"serial:{box.port}")) as markers:
        box.unplug()
        until(lambda: markers.fault)
        assert f"{box.port} is unplugged" in markers.fault
        markers.send("collision")
        box.plug()
        until(lambda: not markers.fault)
        markers.send("end")
    assert received(box, 2) == [2, 0]


@needs_pty
def test_a_box_that_takes_no_data_holds_nothing_up(box):
    import termios

    with closing(open_markers(f"serial:{box.port}")) as markers:
        termios.tcflow(box._slave, termios.TCOOFF)
        markers.send("start")
        until(lambda: "takes no data" in (markers.fault or ""))


@needs_pty
def test_the_baud_rate_can_be_given(box):
    import termios

    with closing(open_markers(f"serial:{box.port}@9600")):
        assert termios.tcgetattr(box._slave)[4] == termios.B9600


@needs_pty
def test_the_death_of_the_writer_is_a_fault(box):
    with closing(open_markers(f"serial:{box.port}")) as markers:
        markers._writer.kill()
        until(lambda: markers.send("note") or markers.fault)
        assert "has ended" in markers.fault


def test_a_missing_box_is_a_fault_from_the_start(tmp_path):
    with closing(open_markers(f"serial:{tmp_path / 'absent'}")) as markers:
        markers.send("start")
        assert "absent" in markers.fault


@pytest.mark.parametrize("spec", ["serial", "serial:", "COM4", "serial:COM4@fast", "serial:COM4@0"])
def test_a_wrong_spec_is_refused_with_an_example(spec):
    with pytest.raises(InputError, match="serial:COM4@9600"):
        open_markers(spec)
