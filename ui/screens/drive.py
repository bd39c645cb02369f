"""The drive: the cockpit, with the countdown and the pause card over it."""

import gc
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import asdict, replace
from typing import Any

import pygame

from edps.errors import InputError
from edps.vehicle.file import load_vehicle
from hardware.rig import Reading, open_rig
from sessions.compare import counted
from sessions.store.record import Recorder, check_folder
from sim.automation.planning import live_plans
from sim.car import IN_LANE_M
from sim.drive import Drive
from sim.route_file import load_route
from sim.sample import STEP_S, Sample
from ui.driving.live import COUNTDOWN_S, LiveDrive, Phase
from ui.driving.setup import DriveSetup
from ui.driving.sound import Sound
from ui.scene.cockpit import Cockpit
from ui.screens import drive_cards as cards
from ui.toolkit import theme
from ui.toolkit.canvas import Canvas
from ui.toolkit.jobs import Job
from ui.toolkit.screen import Screen
from ui.toolkit.widget import CONFIRM_KEYS
from ui.toolkit.widgets.buttons import Button
from ui.toolkit.window import Window

MENU_KEYS = (pygame.K_ESCAPE, pygame.K_TAB, *CONFIRM_KEYS)
RUMBLE_S = 0.2
THREAD_TURN_S = 0.001  # Python's 5 ms would let the painter and the other threads hold up a step


class DriveScreen(Screen):
    """When the drive is over the screen closes, then calls `on_end` with itself.

    `live` is None until the pedals have been seen at rest: only then is it known whether the kit
    has a wheel. `failure` says why a drive was given up.
    """

    def __init__(
        self, window: Window, setup: DriveSetup, on_end: Callable[["DriveScreen"], object]
    ) -> None:
        super().__init__(window)
        self.setup, self._on_end = setup, on_end
        self.live: LiveDrive | None = None
        self.failure: str | None = None
        self.notices: list[str] = []  # all that the operator has been warned of
        settings = setup.settings
        check_folder(setup.out)
        self._route = setup.route or load_route(settings.route)
        self._vehicle = setup.vehicle or load_vehicle(settings.vehicle)
        self._start = Drive(self._route, self._vehicle, settings).sample
        self._cockpit = Cockpit(self._route, self._vehicle, settings, setup.display)
        self._sound = Sound(setup.sound)
        self._held = ExitStack()
        self._rig = open_rig(setup.input_spec, setup.kit_file)
        self._held.callback(self._rig.close)
        self._reading = Reading()
        self._plans = Job(lambda: self._held.enter_context(live_plans(self._vehicle, settings)))
        self._opened_s = self._now_s()
        window.message = None  # the last screen's news is not for the driver
        self._phase: Phase | None = None
        self._shown = self._what_is_shown()
        self._rumbled_s = 0.0
        self._painter = self._held.enter_context(ThreadPoolExecutor(1, "painter"))
        self._picture = window.canvas.surface.copy()

    def build(self) -> None:
        driving = self._phase in (Phase.COUNTDOWN, Phase.DRIVING)
        pygame.mouse.set_visible(not driving)
        if self._phase is Phase.PAUSED:
            self.focus(Button(self, "Resume", cards.RIGHT, self._toggle_pause, primary=True))
            Button(self, "End drive", cards.LEFT, self._stop)
        elif not driving:
            Button(self, "End drive" if self.live else "Back", cards.MIDDLE, self._stop)

    def hear(self, event: pygame.Event) -> None:
        self._rig.handle(event)

    def dispatch(self, event: pygame.Event) -> None:
        """Driving keys never move the focus, or a driver could end the drive by accident."""
        if event.type != pygame.KEYDOWN or event.key in MENU_KEYS:
            super().dispatch(event)
        elif event.key == pygame.K_p or getattr(event, "scancode", 0) == pygame.KSCAN_P:
            self._toggle_pause()

    def back(self) -> None:
        if self.live and self.live.phase is not Phase.PAUSED:
            self.live.pause(self._now_s(), "key")
        elif self.live and self.setup.settings.lock_mode:  # a study's drive is too dear for a slip
            self.live.resume(self._now_s())
        else:
            self._stop()

    def next_tick_s(self) -> float:
        running = self.live and self.live.phase is not Phase.ENDED
        return self.live.next_tick_s if self.live and running else float("inf")

    def tick(self) -> None:
        if self.live:
            self.live.tick(self._now_s())

    def update(self, dt_s: float) -> None:
        if not self.live:
            self._await_rest(dt_s)
        elif self.window.help_shown:
            self.live.pause(self._now_s(), "help")
        if live := self.live:
            self.tick()
            self._follow(live)
        if self._patience_left_s() == 0:
            self._give_up()
        if self.failure or (self.live and self.live.ended):
            self._leave()

    def draw_backdrop(self, canvas: Canvas) -> None:
        """Another thread paints, so that input and steps stay on time however slow that is."""
        if not (live := self.live):
            self._cockpit.draw(canvas.surface, self._start, regen_j=0.0, friction_j=0.0)
            return
        if self._picture.get_size() != canvas.surface.get_size():
            self._picture = canvas.surface.copy()  # a resize may free the window's own at any time
        sample = live.drive.sample  # 100 steps do not divide into 60 frames: smooth the motion
        between_m = sample.distance_m + sample.speed_mps * live.ahead_s(self._now_s())
        painting = self._painter.submit(
            self._cockpit.draw,
            self._picture,
            sample._replace(distance_m=between_m),
            regen_j=live.regen_j,
            friction_j=live.friction_j,
            plan=live.drive.planned_speeds(),
        )
        while not wait([painting], min(self.next_tick_s() - self._now_s(), STEP_S)).done:
            self.window.listen()
            self.tick()
        painting.result()
        canvas.surface.blit(self._picture)

    def draw(self, canvas: Canvas) -> None:
        live, left_s = self.live, self._patience_left_s()
        if not live:
            cards.draw_waiting(canvas, self._reading, self._plans.done, left_s)
        elif self._phase is Phase.COUNTDOWN:
            cards.draw_countdown(canvas, (self._now_s() - live.since_s) / COUNTDOWN_S, live)
        elif self._phase is not Phase.DRIVING:
            cards.draw_paused(canvas, live, left_s)

    def frame_done(self, work_s: float) -> None:
        if self.live and self._phase is Phase.DRIVING:
            self.live.count_frame(work_s)

    def close(self) -> None:
        with self._held:
            self._end(self.window.quitting or "error")
            self._plans.wait()  # or a planner's process that is still starting would be left
        self._sound.silence()
        pygame.mouse.set_visible(True)

    def _now_s(self) -> float:
        return self.window.clock.perf_counter()

    def _await_rest(self, dt_s: float) -> None:
        self._reading = reading = self._rig.poll(dt_s, 0.0)
        self._show_notices(reading.notices)
        if self._plans.done and reading.at_rest and not reading.fault:
            try:
                self._begin()
            except InputError as error:
                self.failure = str(error)

    def _begin(self) -> None:
        setup, rig = self.setup, self._rig
        settings = replace(setup.settings, lane_keeping=not rig.has_wheel)
        drive = Drive(self._route, self._vehicle, settings, self._plans.result())
        self._shown = self._what_is_shown()
        recorder = Recorder(
            setup.out,
            drive,
            participant=setup.participant,
            driver="human",
            kit=rig.kit_table,
            extra={"display": self._shown, **setup.extra},
            live=True,
        )
        self._held.enter_context(recorder)
        gc.collect()
        gc.freeze()  # or a full collection would walk every loaded module in mid-drive
        self._held.callback(gc.unfreeze)
        self._held.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(THREAD_TURN_S)
        for notice in self.notices:
            drive.log("device_notice", message=notice)
        self.live = LiveDrive(drive, rig, recorder, self._now_s())

    def _follow(self, live: LiveDrive) -> None:
        """Keep the buttons, sound, rumble and the log of the display in step with the drive."""
        if live.phase is not self._phase:
            self._phase = live.phase
            self._sound.silence()
            self.refresh()
        if live.phase is Phase.DRIVING:
            self._sound.update(live.drive.sample)
            if self.setup.rumble:
                self._rumble(live.drive.sample)
        self._show_notices(live.notices)
        live.notices.clear()
        size, fullscreen = list(self.window.canvas.surface.get_size()), self.window.fullscreen
        if (size, fullscreen) != (self._shown["window_px"], self._shown["fullscreen"]):
            self._shown = self._what_is_shown()
            live.drive.log("display", **self._shown)

    def _show_notices(self, notices: Sequence[str]) -> None:
        if notices:
            self.notices += notices
            self.window.notify("\n".join(notices), theme.WARNING)

    def _what_is_shown(self) -> dict[str, Any]:
        return asdict(self.setup.display) | {
            "sound": self._sound.enabled,
            "window_px": list(self.window.canvas.surface.get_size()),
            "fullscreen": self.window.fullscreen,
        }

    def _rumble(self, sample: Sample) -> None:
        on_strip = abs(sample.lateral_m) > IN_LANE_M and sample.speed_mps > 1
        if (sample.takeover_request or on_strip) and sample.time_s >= self._rumbled_s + RUMBLE_S:
            self._rumbled_s = sample.time_s
            self._rig.rumble(1.0 if sample.takeover_request else 0.4, RUMBLE_S)

    def _patience_left_s(self) -> float | None:
        live, patience_s = self.live, self.setup.patience_s
        if patience_s is None or (live and live.phase is not Phase.HELD):
            return None
        if not live and not self._plans.done:
            return None
        return max((live.since_s if live else self._opened_s) + patience_s - self._now_s(), 0)

    def _give_up(self) -> None:
        fault = (self.live.reading if self.live else self._reading).fault
        cause = fault.message if fault else self.live.trouble if self.live else cards.NOT_AT_REST
        self.failure = f"{cause}\nGave up waiting after {self.setup.patience_s:g} s."
        self._end("device_fault" if fault else "disk_fault")

    def _toggle_pause(self) -> None:
        if self.live and self.live.phase is Phase.PAUSED:
            self.live.resume(self._now_s())
        elif self.live:
            self.live.pause(self._now_s(), "key")

    def _end(self, reason: str) -> None:
        if self.live:
            self.live.end(reason)

    def _stop(self) -> None:
        self._end("stopped")
        self._leave()

    def _leave(self) -> None:
        self.window.pop()
        if self.live and (faults := self.live.summary["planner_faults"]):
            late = f"The planner was late or did not answer ({counted(faults, 'time')})."
            self._show_notices([f"{late} events.jsonl says what was used in its place."])
        if self.live and (full := self.live.recorder.rescued_from):
            moved = f"The whole drive is in {self.live.recorder.folder} instead."
            self._show_notices([f"The disk of {full} is full. {moved} Copy it back over that one."])
        if self.live and (refusal := self.live.recorder.fault) and not self.failure:
            self.failure = f"The end of the drive could not be saved. {refusal.split('. ')[0]}."
        self._on_end(self)
