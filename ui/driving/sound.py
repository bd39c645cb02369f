"""What the driver hears and feels. With no audio device the drive stays silent."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pygame

from edps.units import Floats
from hardware.rig import Rig
from sim.car import IN_LANE_M
from sim.sample import Sample
from ui.driving import tones
from ui.driving.tones import RATE_HZ, Motor
from ui.scene.dashboard.alerts import urgency
from ui.scene.moment import Cue, News

LOUD_SPEED_MPS = 33.0
RUMBLE_S = 0.2


class Sound:
    """Call `update` once a frame while driving, and `silence` on a pause and at the end."""

    def __init__(self, enabled: bool = True) -> None:
        self.enabled = enabled and _open_mixer()  # false too where there is no device
        self._motor = Motor()
        self._news_heard = 0
        if not self.enabled:
            return
        self._channels = [pygame.mixer.Channel(number) for number in range(8)]
        self._whine, self._wind, self._strip, self._request, self._urgent = self._channels[:5]
        self._loops = {
            self._wind: _sound(tones.wind()),
            self._strip: _sound(tones.rumble_strip()),
            self._request: _sound(tones.request()),
            self._urgent: _sound(tones.urgent_request()),
        }
        # A channel for each kind, so that a warning is never cut off by a change of control.
        kinds = tones.control_chimes(), tones.warnings(), {Cue.COLLISION: tones.crash()}
        self._chimes = {
            cue: (channel, _sound(wave))
            for channel, waves in zip(self._channels[5:], kinds, strict=True)
            for cue, wave in waves.items()
        }

    def update(self, sample: Sample, news: Sequence[News] = ()) -> None:
        """`news` is all of the drive's so far; each item is sounded once."""
        if not self.enabled or not pygame.mixer.get_init():
            return
        if not self._whine.get_busy():
            self._whine.play(_sound(self._motor.next_piece(sample)))
        if self._whine.get_queue() is None:
            self._whine.queue(_sound(self._motor.next_piece(sample)))
        pace = min(sample.speed_mps / LOUD_SPEED_MPS, 1.0)
        self._hold(self._wind, 0.7 * pace**1.5)
        self._hold(self._strip, min(3 * pace, 0.7) if abs(sample.lateral_m) > IN_LANE_M else 0.0)
        self._hold(self._request, urgency(sample, news) == 1)
        self._hold(self._urgent, urgency(sample, news) == 2)
        for item in news[self._news_heard :]:
            if item.cue in self._chimes:
                channel, chime = self._chimes[item.cue]
                channel.play(chime)
        self._news_heard = len(news)

    def silence(self) -> None:
        self._motor = Motor()
        if self.enabled and pygame.mixer.get_init():
            for channel in self._channels:
                channel.stop()
            self._whine.stop()  # stopping a channel starts whatever was queued on it

    def _hold(self, channel: pygame.mixer.Channel, volume: float) -> None:
        if volume > 0:
            if not channel.get_busy():
                channel.play(self._loops[channel], loops=-1)
            channel.set_volume(volume)
        elif channel.get_busy():
            channel.stop()


class Rumble:
    """For a gamepad. The rig passes it on to nothing else."""

    def __init__(self, rig: Rig) -> None:
        self._rig, self._next_s = rig, 0.0

    def update(self, sample: Sample, news: Sequence[News]) -> None:
        struck = any(
            item.cue is Cue.COLLISION and sample.time_s < item.time_s + 2 * RUMBLE_S
            for item in news[-3:]
        )
        on_strip = abs(sample.lateral_m) > IN_LANE_M and sample.speed_mps > 1
        strength = max(struck, (0.0, 0.5, 1.0)[urgency(sample, news)], 0.4 * on_strip)
        if strength and sample.time_s >= self._next_s:
            self._next_s = sample.time_s + RUMBLE_S
            self._rig.rumble(strength, RUMBLE_S)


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
