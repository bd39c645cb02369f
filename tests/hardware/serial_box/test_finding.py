"""Which port a kit opens, among boards of one make."""

from contextlib import closing

import pytest

from edps import InputError
from hardware.devices.table import DeviceTable, numbered
from hardware.kit import load_kit, save_kit
from hardware.presets import guess_kit
from hardware.rig import open_kit, open_rig
from tests.devices import needs_pty, poll_until
from ui.driving.kit_watch import KitWatch

UNO = "2341:0043"


def uno(port, serial_number=None, usb_id=UNO):
    return DeviceTable(backend="serial", usb_id=usb_id, port=port, serial_number=serial_number)


def kit_on(port, serial_number=None):
    return guess_kit(uno(port, serial_number), {"t": 0, "b": 0})


@pytest.mark.parametrize(
    ("kit", "present", "port"),
    [
        (uno("COM5"), [uno("COM3"), uno("COM5")], "COM5"),
        (uno("com5"), [uno("COM3", "A"), uno("COM5", "B")], "COM5"),
        (uno("COM5", "A"), [uno("COM3", "A"), uno("COM5", "B")], "COM3"),
        (uno("COM5", "A"), [uno("COM3", "A"), uno("COM5", "A")], "COM5"),  # clones share a number
        (uno("COM5", "A"), [uno("COM3", "C"), uno("COM5", "B")], "COM5"),
        (uno("COM5", "A"), [uno("COM3", "B")], None),
        (uno("COM5"), [uno("COM3"), uno("COM4", usb_id="0403:6001")], "COM3"),
        (uno("COM5"), [uno("COM3"), uno("COM4")], None),
        (uno("COM5", usb_id=None), [uno("COM3")], None),
        (uno("").model_copy(update={"index": 1}), [uno("COM3"), uno("COM4")], "COM4"),
    ],
)
def test_the_serial_number_comes_first_and_then_the_port(kit, present, port):
    assert getattr(kit.among(numbered(present)), "port", None) == port


@pytest.fixture
def two_unos(plug_box, list_as_uno):
    other, own = plug_box(b"t:0 b:3\n", name="com3"), plug_box(b"t:0 b:5\n", name="com5")
    list_as_uno(other), list_as_uno(own)
    return other, own


@needs_pty
def test_the_other_board_is_never_opened_not_even_while_ours_is_unplugged(two_unos):
    _, own = two_unos
    with closing(open_kit(kit_on(own.port))) as rig:
        assert poll_until(rig, lambda r: r.at_rest).raw[2] == 5
        own.unplug()
        poll_until(rig, lambda r: r.fault)
        with pytest.raises(AssertionError, match=r"com5 is unplugged"):
            poll_until(rig, lambda r: not r.fault, patience_s=0.6)
        own.plug()
        assert poll_until(rig, lambda r: r.at_rest).raw[2] == 5


@needs_pty
def test_asking_for_the_other_port_does_not_bring_the_saved_kit(two_unos):
    other, own = two_unos
    save_kit(kit_on(own.port))
    with closing(open_rig(f"serial:{other.port}", None)) as rig:
        assert poll_until(rig, lambda r: r.at_rest).raw[2] == 3


@needs_pty
def test_a_box_that_has_moved_is_called_by_its_new_port(box, list_as_uno):
    box.line = b"t:0 b:0\n"
    list_as_uno(box, "A")
    with closing(open_kit(kit_on("COM5", "A"))) as rig:
        assert f"COM5 was found on {box.port}" in poll_until(rig, lambda r: r.notices).notices[0]
        poll_until(rig, lambda r: r.at_rest)
        box.line = None
        assert poll_until(rig, lambda r: r.fault).fault.device == box.port


@needs_pty
def test_passing_over_a_port_in_a_list_does_not_open_it(box):
    with closing(KitWatch(f"serial:{box.port}", browsing=True)) as watch:
        watch.pressed(0.01)
        open_rig(f"serial:{box.port}", None).close()  # it would be busy
        assert box.port in watch.problem


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"serial"', '"midi"', "line \\d.*'midi', which is not one of: sdl, inputs, serial"),
        ('port = "COM5"', "scale = [9, 1]", "lowest value first"),
        ('usb_id = "2341:0043"\nport = "COM5"', "", "needs a port or a usb_id"),
    ],
)
def test_a_device_that_cannot_be_opened_is_refused_in_the_file(old, new, words):
    path = save_kit(kit_on("COM5"))
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=words):
        load_kit(path)
