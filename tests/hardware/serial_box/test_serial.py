import errno
import json
import socket
import threading
from contextlib import closing, suppress
from itertools import cycle

import pytest
import serial

from edps import InputError
from hardware.rig import open_rig
from hardware.serial_box.port import explain
from sessions.read import open_session
from sessions.verify import verify
from sim.sample import Controls
from tests.devices import needs_pty, poll_until

KIT = """format = 1
name = "12-bit box"
[devices.box]
backend = "serial"
port = "COM9"
baud = 9600
scale = [0, 4095]
[throttle]
device = "box"
channel = "Right"
rest = 4000
full = 2000
dead_zone = 0
[brake]
device = "box"
channel = "left"
rest = 0
full = 4000
dead_zone = 0
curve = 2
"""


@pytest.fixture
def rig(box):
    with closing(open_rig(f"serial:{box.port}", None)) as opened:
        yield opened


@needs_pty
def test_a_box_with_no_kit_and_nothing_is_written_to_it(box, rig):
    assert poll_until(rig, lambda r: r.at_rest).controls == Controls()
    box.line = b"1023,0,512\r"
    reading = poll_until(rig, lambda r: r.controls.brake)
    assert reading.controls == pytest.approx(Controls(1, 0, 0.5), abs=0.005)
    assert (reading.raw, rig.has_wheel, box.received()) == ((1023, 0, 512), True, b"")


@needs_pty
def test_a_kit_sets_keys_scale_direction_and_curve(box, tmp_path):
    (tmp_path / "kit.toml").write_text(KIT, encoding="utf-16")
    box.line = b"left=0 right=4000\n"
    with closing(open_rig(f"serial:{box.port}", tmp_path / "kit.toml")) as rig:
        poll_until(rig, lambda r: r.at_rest)
        box.line = b"left=2000 right=3000\n"
        assert poll_until(rig, lambda r: r.controls.brake).controls == Controls(0, 0.5, 0.25)
        assert (rig.has_wheel, rig.kit_table["devices"]["box"]["baud"]) == (False, 9600)


@needs_pty
def test_a_load_cell_has_its_own_scale_and_the_accelerator_keeps_the_boxs(box, tmp_path):
    kit = KIT.replace("baud = 9600", "scales = {Left = [-1e6, 1e6]}")
    (tmp_path / "kit.toml").write_text(kit.replace("full = 4000", "full = 408000"), "utf-8")
    box.line = b"left=-150 right=4000\n"
    with closing(open_rig(f"serial:{box.port}", tmp_path / "kit.toml")) as rig:
        poll_until(rig, lambda r: r.at_rest)
        box.line = b"left=204000 right=4000\n"
        assert poll_until(rig, lambda r: r.controls.brake).controls.brake == 0.25
        assert rig.report()["out_of_range_lines"] == 0
        box.line = b"left=0 right=204000\n"
        assert "as right, which is out" in poll_until(rig, lambda r: r.notices).notices[0]


@needs_pty
def test_a_pedal_counts_only_once_it_has_been_at_rest(box):
    box.line = b"512,0,500\n"
    with closing(open_rig(f"serial:{box.port}", None)) as rig:
        reading = poll_until(rig, lambda r: not r.fault)
    assert (reading.controls.brake, reading.at_rest, reading.raw[2]) == (0, False, 500)


@needs_pty
def test_silence_and_unplugging_are_faults_that_end_by_themselves(box, rig):
    poll_until(rig, lambda r: r.at_rest)
    box.line = None
    silent = poll_until(rig, lambda r: r.fault)
    box.line = b"512,0,900\n"
    poll_until(rig, lambda r: r.controls.brake)
    box.unplug()
    unplugged = poll_until(rig, lambda r: r.fault)
    box.plug()
    poll_until(rig, lambda r: r.controls.brake)
    assert f"{box.port} is silent" in silent.fault.message
    assert (unplugged.fault.device, unplugged.controls) == (box.port, Controls())


@needs_pty
def test_values_outside_the_scale_are_reported(box, rig):
    poll_until(rig, lambda r: r.at_rest)
    box.line = b"512,0,4095\n"
    assert (
        "4095 as column 3, which is out of range" in poll_until(rig, lambda r: r.notices).notices[0]
    )
    assert rig.report()["out_of_range_lines"] > 0


@needs_pty
def test_garbage_is_a_fault_that_shows_a_line(box, rig):
    poll_until(rig, lambda r: r.at_rest)
    box.line = b"\xf0\x80 x\n"
    assert "cannot be read at 115200 baud" in poll_until(rig, lambda r: r.fault).fault.message
    assert rig.report()["bad_lines"] > 0


def test_a_flood_on_a_socket_is_drained_in_whole_lines():
    def serve(done):
        with listener.accept()[0] as link, suppress(OSError):
            while not done.wait(0.01):
                link.sendall(b"512,0,0\n" * 1000)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, args=(done := threading.Event(),), daemon=True).start()
        with closing(
            open_rig(f"serial:socket://127.0.0.1:{listener.getsockname()[1]}", None)
        ) as rig:
            poll_until(rig, lambda r: rig.report()["good_lines"] > 5000)
            done.set()
            assert rig.report()["bad_lines"] == 0


@needs_pty
def test_missing_and_busy_ports_name_their_cure(box, rig, tmp_path):
    with pytest.raises(InputError, match=r"is busy\. Close the program"):
        open_rig(f"serial:{box.port}", None)
    with pytest.raises(InputError, match=r"There is no port .*/dev/ttyACM0"):
        open_rig(f"serial:{tmp_path / 'absent'}", None)


@pytest.mark.parametrize(
    ("system", "error", "words"),
    [
        ("linux", serial.SerialException(errno.EACCES, "denied"), "usermod -aG dialout"),
        ("darwin", serial.SerialException(errno.EBUSY, "busy"), "serial monitor"),
        ("win32", serial.SerialException("could not open: PermissionError(13, 'x')"), "is busy"),
        (
            "win32",
            serial.SerialException("could not open: FileNotFoundError(2, 'x')"),
            "Device Manager",
        ),
    ],
)
def test_each_system_gets_its_own_cure(system, error, words):
    assert words in explain("PORT", error, system)


@needs_pty
def test_devices_shows_values_rate_and_noise(cli, box):
    box.line = cycle([b"t:7 b:0\n", b"t:7 b:4\n", b"t:7 b:4\n"]).__next__
    (entry,) = json.loads(cli("devices", "--input", f"serial:{box.port}", "--json").stdout)[
        "devices"
    ]
    assert entry["channels"]["t"] == {"value": 7, "noise": 0}
    assert entry["channels"]["b"]["noise"] == 4
    assert entry["rate_hz"] > 0


@needs_pty
def test_a_drive_logs_light_and_hard_braking_and_a_silence(cli, box, tmp_path):
    samples = tmp_path / "s" / "samples.csv"
    silences = iter([None] * 100)

    def line():
        time_s = samples.read_bytes().count(b"\n") / 100 if samples.exists() else 0
        if time_s > 0.5 and next(silences, 0) is None:
            return None
        return b"512,%d,%d\n" % (
            (0, 0)
            if time_s < 0.1
            else (1023, 0)
            if time_s < 3.3
            else (0, 80 if time_s < 3.9 else 900)
        )

    box.line = line
    done = cli(
        "drive",
        "--input",
        f"serial:{box.port}",
        "--max-time",
        4.6,
        "--size",
        "320x240",
        "--out",
        tmp_path / "s",
    )
    assert done.returncode == 0, done.stderr
    session = open_session(tmp_path / "s")
    log = session.samples
    light, hard = (log["raw_brake"] == 80), (log["raw_brake"] == 900) & (log["speed_mps"] > 3)
    # The force follows the pedal with a lag, so each press is judged at its end.
    assert log["regen_n"][light][-1] > 0 == log["friction_n"][light].max()
    assert log["regen_n"][hard][-1] == log["regen_limit_n"][hard][-1]
    assert log["friction_n"][hard][-1] > 0
    assert session.summary["device_faults"] >= 1
    assert verify(session).same
