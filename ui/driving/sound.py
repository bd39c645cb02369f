"""Motor, wind, rumble strip and chimes, all synthesised. With no audio device it stays silent."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pygame

from edps.units import Floats
from sim.car import IN_LANE_M
from sim.sample import Sample

RATE_HZ = 44_100
MOTOR_PIECE_S = 0.06  # the whine is made piece by piece; one plays while the next waits
MOTOR_BASE_HZ, MOTOR_HZ_PER_MPS = 55.0, 19.0
LOUD_SPEED_MPS = 33.0
LOUD_FORCE_N = 4000.0


class Sound:
    """Call `update` once a frame while driving, and `silence` on a pause and at the end."""

    def __init__(self, enabled: bool = True) -> None:
        self.enabled = enabled and _open_mixer()  # false too where there is no device
        self._motor = Motor()
        self._last: Sample | None = None
        if not self.enabled:
            return
        channels = [pygame.mixer.Channel(number) for number in range(5)]
        self._whine, self._wind, self._strip, self._alarm, self._chime = channels
        self._loops = {
            self._wind: _sound(wind()),
            self._strip: _sound(rumble_strip()),
            self._alarm: _sound(notes((1175, 1175, 1175), 0.12, 0.75) * 0.8),
        }
        self._engaged = _sound(notes((587, 880), 0.11, 0.7) * 0.3)
        self._released = _sound(notes((784, 523), 0.11, 0.7) * 0.3)

    def update(self, sample: Sample) -> None:
        if not self.enabled or not pygame.mixer.get_init():
            return
        if not self._whine.get_busy():
            self._whine.play(_sound(self._motor.next_piece(sample)))
        if self._whine.get_queue() is None:
            self._whine.queue(_sound(self._motor.next_piece(sample)))
        pace = min(sample.speed_mps / LOUD_SPEED_MPS, 1.0)
        self._hold(self._wind, 0.7 * pace**1.5)
        self._hold(self._strip, min(3 * pace, 0.7) if abs(sample.lateral_m) > IN_LANE_M else 0.0)
        self._hold(self._alarm, 1.0 if sample.takeover_request else 0.0)
        if self._last and not sample.takeover_request:
            before, now = _automation_level(self._last), _automation_level(sample)
            if now != before:
                self._chime.play(self._engaged if now > before else self._released)
        self._last = sample

    def silence(self) -> None:
        self._last, self._motor = None, Motor()
        if self.enabled and pygame.mixer.get_init():
            for channel in (self._whine, self._chime, *self._loops):
                channel.stop()
            self._whine.stop()  # stopping a channel starts whatever was queued on it

    def _hold(self, channel: pygame.mixer.Channel, volume: float) -> None:
        if volume > 0:
            if not channel.get_busy():
                channel.play(self._loops[channel], loops=-1)
            channel.set_volume(volume)
        elif channel.get_busy():
            channel.stop()


class Motor:
    """A whine whose pitch follows speed. Each piece starts where the last ended, so none clicks."""

    def __init__(self) -> None:
        self._angle_rad, self._pitch_hz, self._level = 0.0, MOTOR_BASE_HZ, 0.0

    def next_piece(self, sample: Sample) -> Floats:
        pitch_hz = MOTOR_BASE_HZ + MOTOR_HZ_PER_MPS * sample.speed_mps
        # Regeneration is left out: its sound would be energy feedback that cannot be switched off.
        effort = min(sample.traction_n / LOUD_FORCE_N, 1.0)
        level = min(sample.speed_mps / 3, 1.0) * (0.035 + 0.06 * effort)
        count = round(MOTOR_PIECE_S * RATE_HZ)
        ramp = np.arange(1, count + 1) / count
        pitches_hz = self._pitch_hz + (pitch_hz - self._pitch_hz) * ramp
        angle = self._angle_rad + np.cumsum(pitches_hz) * (math.tau / RATE_HZ)
        wave = 0.8 * np.sin(angle / 2) + 0.6 * np.sin(angle) + 0.2 * np.sin(2 * angle)
        piece: Floats = wave * (self._level + (level - self._level) * ramp)
        self._angle_rad, self._pitch_hz, self._level = angle[-1] % (2 * math.tau), pitch_hz, level
        return piece


def wind(seconds: int = 3) -> Floats:
    """Low-passed noise. Made from a spectrum, it loops without a seam."""
    hertz = np.fft.rfftfreq(seconds * RATE_HZ, 1 / RATE_HZ)
    strength = hertz / (hertz + 50) / (1 + (hertz / 320) ** 1.4)
    angles = np.random.default_rng(0).uniform(0, math.tau, len(hertz))
    noise = np.fft.irfft(strength * np.exp(1j * angles))
    return noise * (0.6 / float(np.abs(noise).max()))


def rumble_strip() -> Floats:
    angle = np.arange(RATE_HZ) * (math.tau / RATE_HZ)
    drone = np.sin(84 * angle) + 0.6 * np.sin(168 * angle) + 0.3 * np.sin(252 * angle)
    wave: Floats = 0.3 * drone * (0.6 + 0.4 * np.sin(21 * angle))
    return wave


def notes(pitches_hz: tuple[float, ...], apart_s: float, length_s: float) -> Floats:
    """Bell-like notes, struck one after another."""
    time_s = np.arange(round(length_s * RATE_HZ)) / RATE_HZ
    wave = np.zeros_like(time_s)
    for number, pitch_hz in enumerate(pitches_hz):
        since_s = np.maximum(time_s - number * apart_s, 0)
        angle = math.tau * pitch_hz * since_s
        envelope = np.minimum(since_s / 0.004, 1) * np.exp(-since_s / apart_s)
        wave += envelope * (np.sin(angle) + 0.25 * np.sin(2 * angle))
    return wave / float(np.abs(wave).max())


def _automation_level(sample: Sample) -> int:
    return (sample.assistance != "off") + (sample.control == "planner")


def _open_mixer() -> bool:
    """Open the mixer in the one format made here; SDL converts it to the device's."""
    try:
        if pygame.mixer.get_init() != (RATE_HZ, -16, 2):
            pygame.mixer.quit()
            with _native_errors_hidden():
                pygame.mixer.init(RATE_HZ, -16, 2, 512, allowedchanges=0)
    except (pygame.error, NotImplementedError):
        return False
    return True


@contextmanager
def _native_errors_hidden() -> Iterator[None]:
    """On Linux with no sound card, ALSA prints a page of errors straight to descriptor 2."""
    if sys.platform != "linux":
        yield
        return
    with Path(os.devnull).open("wb") as nowhere:
        kept = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)


def _sound(wave: Floats) -> pygame.mixer.Sound:
    return pygame.mixer.Sound(buffer=(wave * 32767).astype(np.int16).repeat(2).tobytes())
