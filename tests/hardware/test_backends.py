import pytest

from edps import InputError
from hardware.backends import BACKENDS
from hardware.devices.base import Device, State
from hardware.devices.table import DeviceTable
from hardware.kit import Kit, Pedal, save_kit
from hardware.rig import open_rig


class Sliders(Device):
    backend = spec = "sliders"
    may_guess = False

    @classmethod
    def find(cls):
        return [DeviceTable(backend=cls.backend, name="Desk")]

    def read(self):
        return State({"left": 0, "right": 3})


def test_a_back_end_is_one_class_in_the_table(monkeypatch):
    with pytest.raises(InputError, match="keyboard, joystick, inputs, serial:PORT"):
        open_rig("sliders", None)
    monkeypatch.setitem(BACKENDS, Sliders.backend, Sliders)
    throttle, brake = (Pedal(device="d", channel=c, rest=0, full=127) for c in ("left", "right"))
    devices = {"d": Sliders.find()[0]}
    save_kit(Kit(format=1, name="Desk", devices=devices, throttle=throttle, brake=brake))
    assert open_rig("sliders", None).poll(0.01, 0).raw == (0, 0, 3)
