import os

import pygame
import pytest

from edps import InputError
from hardware.devices import sdl
from hardware.kit import DeviceTable, load_kit, save_kit
from hardware.presets import PRESETS, preset_kit
from hardware.rig import list_inputs, open_rig
from sim.sample import Controls
from tests.devices import VirtualJoystick

G920 = "046d:c262"


def poll(rig, dt_s=0.2):
    for event in pygame.event.get():
        rig.handle(event)
    return rig.poll(dt_s, 0.0)


def test_input_is_kept_without_focus(monkeypatch):
    monkeypatch.delenv("SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS", raising=False)
    sdl.prepare()
    assert os.environ["SDL_JOYSTICK_ALLOW_BACKGROUND_EVENTS"] == "1"


def test_a_preset_is_found_by_id_even_behind_another_device():
    VirtualJoystick([0, 0, 0], name="Shifter")
    wheel = VirtualJoystick([0, 1, 1, 1], G920, "Any name")
    rig = open_rig("joystick", None)
    first = poll(rig)
    wheel.move(0, -0.5), wheel.move(2, -1), wheel.press(0)
    assert (first.at_rest, "guess" in first.notices[0]) == (True, True)
    assert poll(rig).controls == Controls(-0.5, 0, 1, assist_button=True)
    assert not poll(rig).controls.assist_button
    assert (rig.kit_table["name"], rig.kit_table["guessed"]) == ("Logitech G920", True)


def test_an_unknown_pad_has_its_triggers_guessed():
    pad = VirtualJoystick([0, 0, -1, 0, 0, -1])
    poll(rig := open_rig("joystick", None))
    pad.move(5, 1)
    assert poll(rig).controls == pytest.approx(Controls(throttle=1), abs=1e-4)


def test_an_untouched_pedal_is_not_half_pressed():
    wheel = VirtualJoystick([0, 0, 0, 0], G920)
    rig = open_rig("joystick", None)
    assert (poll(rig).controls, poll(rig).at_rest) == (Controls(), False)
    wheel.move(1, 1), wheel.move(2, 1)
    assert poll(rig).at_rest


@pytest.mark.parametrize("hears_events", [True, False])
def test_no_value_of_a_dying_or_waking_device_gets_through(hears_events):
    wheel = VirtualJoystick([0, 0, 0, 0], G920)
    poll(rig := open_rig("joystick", None))
    wheel.move(1, 1), wheel.move(2, 1)
    poll(rig)
    wheel.unplug()  # SDL now puts the axes back to 0: half pressed
    if not hears_events:
        pygame.event.clear()
    gone = poll(rig)
    wheel = VirtualJoystick([0, 0, 0, 0], G920)
    waking = poll(rig)
    wheel.move(1, 1), wheel.move(2, 1)
    assert (gone.controls, gone.fault.device) == (Controls(), "Test Wheel")
    assert (waking.controls, "let go" in waking.fault.message) == (Controls(), True)
    assert (poll(rig).fault, poll(rig).at_rest) == (None, True)


def test_a_twin_does_not_pass_for_the_unplugged_device():
    first, _ = VirtualJoystick([0, 1, 1], G920), VirtualJoystick([0, 1, 1], G920)
    poll(rig := open_rig("joystick", None))
    first.unplug()
    assert all("unplugged" in poll(rig).fault.message for _ in range(3))


def test_a_saved_kit_is_found_again_by_usb_id_and_a_damaged_one_is_named(home):
    kit = preset_kit(DeviceTable(backend="sdl", name="Old name", usb_id=G920))
    path = save_kit(kit.model_copy(update={"name": "랩 wheel"}))
    (home / "kits" / "broken.toml").write_text("format = 2", encoding="utf-8")
    sdl.start_without_window()
    assert open_rig(None, None).kit_table["name"] == "Keyboard"
    with pytest.raises(InputError, match="Old name is not plugged in"):
        open_rig(None, path)
    VirtualJoystick([0, 1, 1], G920, "New name")
    rig = open_rig(None, None)
    assert rig.kit_table == load_kit(path).table()
    assert "broken.toml" in poll(rig).notices[0]
    assert {"Kit: 랩-wheel", "Wheel or gamepad"} <= list_inputs().keys()


def test_a_kit_that_names_a_missing_axis_says_so():
    VirtualJoystick([0, 1], G920)
    assert (
        "has no axis 2, which the kit uses for brake"
        in poll(open_rig("joystick", None)).fault.message
    )


@pytest.mark.parametrize("system", ["linux", "win32"])
@pytest.mark.parametrize("preset", PRESETS, ids=lambda preset: preset.name)
def test_every_preset_makes_a_kit_with_three_different_axes(preset, system):
    device = DeviceTable(backend="sdl", usb_id=f"{preset.vendor}:{preset.products.split()[0]}")
    kit = preset_kit(device, system)
    assert len({kit.steer.channel, kit.throttle.channel, kit.brake.channel}) == 3


def test_keys_ramp_so_that_light_braking_is_possible():
    def hold(key, seconds, kind=pygame.KEYDOWN, speed_mps=0.0):
        rig.handle(pygame.Event(kind, key=key, scancode=0))
        return [rig.poll(0.01, speed_mps) for _ in range(round(seconds * 100))][-1].controls

    rig = open_rig("keyboard", None)
    light = hold(pygame.K_DOWN, 0.4).brake
    assert 0.05 < light < 0.12
    assert hold(pygame.K_LSHIFT, 2).brake == light
    assert hold(pygame.K_LSHIFT, 2, pygame.KEYUP).brake == 1
    assert hold(pygame.K_DOWN, 1, pygame.KEYUP).brake == 0
    assert (
        hold(pygame.K_RIGHT, 1, speed_mps=25).steer
        < 0.2
        < hold(pygame.K_RIGHT, 1, speed_mps=6).steer
    )
    assert [hold(pygame.K_SPACE, 0.01).assist_button for _ in range(2)] == [True, False]
