"""What comes before a drive's countdown. Whatever touches the disk runs on another thread."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from edps.errors import InputError
from edps.vehicle.model import Vehicle
from hardware.rig import Reading, Rig
from sessions.store.record import Recorder, check_folder
from sim.automation.planning import PlanSource, live_plans
from sim.drive import Drive
from sim.road.route import Route
from ui.driving.setup import DriveSetup
from ui.toolkit.jobs import Job


class Preparation:
    """Starts the planner, waits for resting pedals, and only then opens the session.

    Until the pedals have been seen at rest, it is not known whether the kit has a wheel.
    """

    def __init__(self, setup: DriveSetup, route: Route, vehicle: Vehicle, rig: Rig) -> None:
        self.reading = Reading()
        self._setup, self._route, self._vehicle, self._rig = setup, route, vehicle, rig
        self._held = ExitStack()
        self._plans = Job(self._start_planner)
        self._session: Job[tuple[Drive, Recorder]] | None = None

    @property
    def awaits_kit(self) -> bool:
        return self._plans.done and not self._session

    def poll(self, dt_s: float, display: Mapping[str, Any]) -> tuple[Drive, Recorder] | None:
        """The drive and its session once both are ready. InputError if they never will be."""
        self.reading = reading = self._rig.poll(dt_s, 0.0)
        if self._session:
            return self._session.result() if self._session.done else None
        if reading.fault and reading.fault.final:
            raise InputError(reading.fault.message)
        if self._plans.done:
            plans = self._plans.result()
            if reading.at_rest and not reading.fault:
                self._session = Job(lambda: self._open_session(plans, display))
        return None

    def close(self) -> None:
        with self._held:
            self._plans.wait()  # or what a job is still opening would be left open
            if self._session:
                self._session.wait()

    def _start_planner(self) -> PlanSource:
        check_folder(self._setup.out)
        return self._held.enter_context(live_plans(self._vehicle, self._setup.settings))

    def _open_session(
        self, plans: PlanSource, display: Mapping[str, Any]
    ) -> tuple[Drive, Recorder]:
        setup, rig = self._setup, self._rig
        settings = replace(setup.settings, lane_keeping=not rig.has_wheel)
        drive = Drive(self._route, self._vehicle, settings, plans)
        recorder = Recorder(
            setup.out,
            drive,
            participant=setup.participant,
            driver="human",
            kit=rig.kit_table,
            extra={"display": display, **setup.extra},
            live=True,
        )
        return drive, self._held.enter_context(recorder)
