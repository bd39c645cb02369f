"""A live drive as its driver is to see it."""

from collections.abc import Sequence

from sim.drive import Drive
from sim.sample import STEP_S, LogEvent, Sample
from ui.driving.cues import RECENT_NEWS, SILENT_FAILURE, control_cue, disguised, news_of
from ui.scene.moment import Energy, Moment, News, Plan


class Showing:
    """Call `follow` after every step, so that nothing between two frames is missed."""

    def __init__(self, drive: Drive) -> None:
        self.news: list[News] = []
        self._drive = drive
        self._last_sound = drive.sample
        self._energy = Energy()
        self._plan: Plan = ()

    def follow(self, before: Sample, sample: Sample) -> None:
        step_m, drawn_j = sample.distance_m - before.distance_m, sample.battery_w * STEP_S
        regen_j, friction_j, in_j, out_j = self._energy
        self._energy = Energy(
            regen_j + sample.regen_n * step_m,
            friction_j + sample.friction_n * step_m,
            in_j + max(-drawn_j, 0),
            out_j + max(drawn_j, 0),
        )
        if sample.assistance != SILENT_FAILURE:
            mode = self._drive.settings.mode
            if cue := control_cue(self._last_sound.assistance, sample.assistance, mode):
                self.news.append(News(sample.time_s, cue))
            self._last_sound = sample

    def hear(self, events: Sequence[LogEvent]) -> None:
        self.news += news_of(events)

    def moment(self) -> Moment:
        drive = self._drive
        if drive.sample.assistance != SILENT_FAILURE:
            self._plan = drive.planned_speeds()
        sample = disguised(drive.sample, self._last_sound)
        return Moment(
            sample, self._energy, self._plan, drive.other_cars(), self.news[-RECENT_NEWS:]
        )
