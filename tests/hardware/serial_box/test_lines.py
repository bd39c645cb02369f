import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardware.serial_box.lines import MAX_LINE_BYTES, LineSplitter, parse_line
from hardware.serial_box.reader import LineReader
from hardware.serial_box.usual import usual_channels


def new_reader(wanted=None):
    return LineReader(wanted, lambda channel, value: 0 <= value <= 1023)


def settled(line=b"512,0,0\n", wanted=None):
    reader = new_reader(wanted)
    assert reader.feed(line * 6)
    return reader


@pytest.mark.parametrize(
    "line",
    [
        b"512,30,700",
        b" 512 , 30 , 700, ",
        b"512;30;700;1;1",
        b"512\t30\t700",
        b"512  30 700",
        b"512,0;30,0;700,0",
        b"steer:512,gas:30,brake:700",
        b"C:1001 B:700 T:30 S:512",
        b"Wheel = 512; ACCEL = 30; Brake = 700; mode=sport",
        b"steering: 512\tthrottle: 30\tb: 700",
        b"Pedals:\tGas: [ 30% ]\tBrake: [ 700% ]\tWheel: [ 512 ]",
        b'{"Steer": 512, "throttle": 30.0, "BRAKE": 700, "name": "box", "more": [1]}',
        b"Gas pedal: 30 Brake pedal: 700 Steering wheel angle: 512",
        b"Pedals: Gas pedal = 30, Hand brake = 1, Brake pedal = 700, Wheel = 512",
        b"acceleratorPos:30 brake_temp:9 brake_value:700 steerAngle:512",
        b"mode: eco t:30 b:700 s:512",
        b"data t:30 n:3 b:700 s:512",
        b"Gas: 30\r\nBrake: 700\r\nClutch: 3\r\nSteering: 512\r\n-----",
        b"Gas pedal: 30 ms: 1\nBrake pedal: 700 ms: 2\nSteering angle: 512 degrees",
        b'{"gas": 30}\n{"brake": 700}\n{"wheel": 512}',
    ],
)
def test_the_usual_formats_read_alike(line):
    values = settled(line + b"\n").feed(line + b"\n")
    controls = {control: values[channel] for control, channel in usual_channels(values).items()}
    assert controls == {"steer": 512, "throttle": 30, "brake": 700}


def test_two_columns_are_pedals_with_no_wheel():
    assert usual_channels(parse_line(b"1,2")) == {"throttle": "column 1", "brake": "column 2"}


@pytest.mark.parametrize(
    "line",
    [
        b"512,0",
        b"512,,0",
        b"512,0,0512,0,0",
        b"512,0,1\xff0",
        b"512,0,1\x000",
        b"512,0,nan",
        b"512,0,1e3",
        b"ets Jun  8 2016 00:22:57",
        b"load:0x3fff0030,len:1184",
        b"1" * 5000,
    ],
)
def test_a_bad_line_is_counted_and_gives_nothing(line):
    reader = settled()
    assert (reader.feed(line + b"\n"), reader.bad) == (None, 1)


@pytest.mark.parametrize(
    "line", [b"t:0 b:1t:0 b:900", b"t:0 b:1 t:0 b:900", b"t:0", b'{"t":0,"b":NaN}', b'{"t":0,"b":9']
)
def test_a_bad_keyed_line_gives_nothing(line):
    assert settled(b"t:0 b:0\n").feed(line + b"\n") is None


def test_other_keys_may_come_and_go():
    assert settled(b"t:0 b:0\n").feed(b"t:1 b:2 temp:4000\n") == {"t": 1, "b": 2}


def test_a_word_that_changes_beside_the_keys_does_no_harm():
    assert settled(b"mode: eco t:0 b:0\n").feed(b"mode: sport t:1 b:2\n") == {"t": 1, "b": 2}


def test_a_kit_may_name_a_key_by_its_last_word():
    reader = settled(b"Wheel angle: 0 Left pot: 0 b: 0\n", frozenset({"angle", "left pot"}))
    assert reader.feed(b"Wheel angle: 7 Left pot: 8 b: 0\n") == {"angle": 7, "left pot": 8}


def test_a_control_on_its_own_line_counts_at_once_but_a_round_needs_them_all():
    reader = settled(b"gas:0\nbrake:0\n")
    assert reader.feed(b"brake:9\n") == {"gas": 0, "brake": 9}
    reader.feed(b"gas:1\n")
    rounds = reader.rounds
    reader.feed(b"gas:2\n" * 50)
    assert reader.rounds == rounds


def test_half_a_line_is_never_used():
    reader = settled()
    assert reader.feed(b"512,0,10") is None
    assert reader.feed(b"23\r")["column 3"] == 1023


def test_boot_noise_is_not_believed():
    reader = new_reader()
    assert reader.feed(b"\xfe\x00\nrst:0x1,boot:0x13\n1 2 3\nt:5 b:900\n4 5\n") is None


def test_one_wild_value_is_dropped_and_a_run_of_them_is_reported():
    reader = settled()
    assert reader.feed(b"512,0,4095\n") is None
    assert reader.feed(b"512,0,4095\n" * 2)["column 3"] == 4095
    assert (reader.outside, reader.last_outside) == (3, ("column 3", 4095))


PIECES = st.sampled_from(
    [b"512,0,7\r\n", b"t:1 b:2\n", b"\r", b"{", b",", b"9" * 1500]
) | st.binary(max_size=20)


@given(st.lists(PIECES, max_size=40).map(b"".join), st.lists(st.integers(0, 4000), max_size=30))
def test_any_bytes_in_any_chunks(data, cuts):
    edges = [0, *sorted(cut % (len(data) + 1) for cut in cuts), len(data)]
    chunks = [data[edges[n] : edges[n + 1]] for n in range(len(edges) - 1)]
    splitter, whole, chunked = LineSplitter(), settled(), settled()
    expected = [line[: MAX_LINE_BYTES + 1] for line in re.split(b"[\r\n]", data)[1:-1] if line]
    assert [line for chunk in chunks for line in splitter.feed(chunk)] == expected
    last = [values for chunk in chunks if (values := chunked.feed(chunk))][-1:]
    assert last == [values for values in [whole.feed(data)] if values]
    assert (chunked.good, chunked.bad) == (whole.good, whole.bad)
    assert all(math.isfinite(value) for values in last for value in values.values())
