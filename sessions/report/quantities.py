"""The measures that a report shows, and how each is written. docs/sessions.md defines them."""

from dataclasses import dataclass

from sessions.questionnaires.tlx import SCALES


@dataclass(frozen=True)
class Quantity:
    key: str  # of `trip_measures`
    name: str
    unit: str = ""
    scale: float = 1.0  # SI units in one `unit`
    decimals: int = 1

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name

    def number(self, value: float, plus: str = "") -> str:
        shown = round(value / self.scale, self.decimals) + 0.0
        return f"{shown:{plus * bool(shown)},.{self.decimals}f}".replace("-", "\N{MINUS SIGN}")

    def with_unit(self, value: float, plus: str = "") -> str:
        return f"{self.number(value, plus)} {self.unit}".rstrip()

    def interval_words(self, interval: tuple[float, float]) -> str:
        return " to ".join(self.number(end, "+") for end in interval)


NET = Quantity("net_j", "Net energy", "MJ", 1e6, 2)
RECOVERED = Quantity("regen_j", "Recovered", "MJ", 1e6, 2)
SHARE = Quantity("recovered_share", "Share recovered", "%", 0.01, 0)
TIME = Quantity("trip_time_s", "Trip time", "s", 1, 0)
MEAN_DECEL = Quantity("mean_decel_mps2", "Mean deceleration", "m/s²", 1, 2)
PEAK_DECEL = Quantity("peak_decel_mps2", "Peak deceleration", "m/s²", 1, 2)
TRANSITIONS = tuple(Quantity(f"transition_{n}", f"Transition {n}") for n in range(1, 5))

ENERGY = (NET, RECOVERED, Quantity("friction_j", "Friction", "MJ", 1e6, 2), SHARE, TIME)
CONDUCT = (
    Quantity("stops", "Stops"),
    Quantity("red_crossings", "Red crossings"),
    Quantity("rms_jerk_mps3", "RMS jerk", "m/s³", 1, 2),
    Quantity("brake_onset_m", "Brake onset", "m", 1, 0),
    Quantity("yellow_reaction_s", "Reaction to yellow", "s", 1, 2),
    Quantity("takeovers", "Take-overs"),
    Quantity("takeover_time_s", "Take-over time", "s", 1, 2),
    Quantity("lane_sd_m", "Lane deviation", "m", 1, 2),
)
PAPER = (MEAN_DECEL, PEAK_DECEL, *TRANSITIONS)
WORKLOAD = (
    Quantity("tlx_raw", "Overall", decimals=0),
    *(Quantity(f"tlx_{scale}", scale.capitalize(), decimals=0) for scale in SCALES),
)
