import gc
import os

import pygame
import pytest

from edps import InputError
from hardware.devices import sdl
from hardware.devices.table import DeviceTable
from hardware.kit import load_kit, save_kit
from hardware.presets import PRESETS, preset_kit
from hardware.rig import list_inputs, open_kit, open_rig
from sim.sample import Controls
from tests.devices import GAMEPAD, UNKNOWN, WHEEL, VirtualJoystick, sdl_library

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


def give_mapping(mapping):
    guid = pygame.joystick.Joystick(0).get_guid()
    assert sdl_library().SDL_GameControllerAddMapping(f"{guid},Mapped,{mapping},".encode()) >= 0


@pytest.mark.parametrize(
    ("kind", "usb_id", "name", "is_mapped", "shakes"),
    [
        (GAMEPAD, "045e:02ff", "Xbox One Controller", False, True),
        (GAMEPAD, "1234:0001", "Some pad", False, True),
        (WHEEL, "1234:0002", "Base", False, False),
        (UNKNOWN, "1234:0003", "Gadget", False, False),
        (WHEEL, "1234:0004", "Base", True, False),  # Steam hands SDL mappings for wheels
        (GAMEPAD, G920, "Passing for a pad", True, False),
        (GAMEPAD, "0eb7:0f50", "Passing for a pad", False, False),
        (GAMEPAD, "045e:02a2", "Xbox 360 Wireless Racing Wheel", False, False),
    ],
)
def test_only_a_gamepad_is_ever_shaken(kind, usb_id, name, is_mapped, shakes):
    device = VirtualJoystick([0, 0, 0, 0, -1, -1], usb_id, name, kind)
    if is_mapped:
        give_mapping("leftx:a0,lefttrigger:a4,righttrigger:a5")
    open_rig("joystick", None).rumble(1.0, 0.2)
    assert device.rumbles == [65535] * shakes


def test_a_pad_is_read_where_sdl_maps_it():
    pad = VirtualJoystick([1, 0, 0], "1234:0005", "Odd pad", GAMEPAD)
    give_mapping("leftx:a2,righttrigger:a0~,lefttrigger:-a1,a:b3,start:b1")
    rig = open_rig("joystick", None)
    assert poll(rig).at_rest
    pad.move(0, -1), pad.move(1, -1), pad.move(2, -1), pad.press(3), pad.press(1)
    reading = poll(rig)
    assert (reading.controls, reading.pause_pressed) == (Controls(-1, 1, 1, True), True)


def test_the_id_that_windows_gives_every_new_xbox_pad_has_a_preset():
    assert preset_kit(DeviceTable(backend="sdl", usb_id="045e:02ff"), "win32").name == "Xbox pad"


def test_a_joystick_stays_open_between_screens():
    wheel = VirtualJoystick([0, 1, 1], G920)
    wheel.let_go()
    assert not wheel.is_open()
    open_rig("joystick", None).close()
    gc.collect()
    assert wheel.is_open()


@pytest.mark.parametrize("index", [0, 1])
@pytest.mark.parametrize(
    ("buttons", "order"), [((4, 4), (0, 1)), ((4, 9), (0, 1)), ((4, 9), (1, 0))]
)
def test_each_half_of_a_base_is_found_again_after_both_were_unplugged(index, buttons, order):
    def plug(half):
        return VirtualJoystick([half / 2, 0, 1, 0, 0, 1], "0eb7:0020", buttons=buttons[half])

    halves = plug(0), plug(1)
    rig = open_kit(preset_kit(DeviceTable(backend="sdl", usb_id="0eb7:0020", index=index)))
    readings = [poll(rig)]
    for half in halves:
        half.unplug()
        readings.append(poll(rig))
    for half in order:
        plug(half)
        readings.append(poll(rig))
    assert [bool(readings[n].fault) for n in (0, 2, 4)] == [False, True, False]
    assert {r.controls.steer > 0 for r in readings if not r.fault} == {index == 1}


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
