"""The measures that a report shows, and how each is written. docs/sessions.md defines them."""

from dataclasses import dataclass

from sessions.questionnaires.tlx import SCALES


@dataclass(frozen=True)
class Quantity:
    key: str  # of a trip's values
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


def p_words(p: float) -> str:
    words = "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
    return words.replace(" ", "\N{NO-BREAK SPACE}")


KJ = Quantity("", "", "kJ", 1000, 0)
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
    Quantity("lane_sd_m", "Lane deviation", "m", 1, 2),
)
PAPER = (MEAN_DECEL, PEAK_DECEL, *TRANSITIONS)
PER_KM = (
    Quantity("distance_m", "Distance", "km", 1000),
    Quantity("net_j_per_m", "Net energy", "Wh/km", 3.6, 0),
)
TRAFFIC = (
    Quantity("collisions", "Collisions", decimals=2),
    Quantity("min_gap_m", "Least gap", "m"),
    Quantity("mean_headway_s", "Mean time headway", "s", 1, 2),
    Quantity("min_headway_s", "Least time headway", "s", 1, 2),
    Quantity("min_ttc_s", "Least time to collision", "s", 1, 2),
)
BATTERY_IN = Quantity("battery_in_j", "Taken in", "MJ", 1e6, 2)
BATTERY = (
    Quantity("battery_out_j", "Given out", "MJ", 1e6, 2),
    BATTERY_IN,
    Quantity("soc_start", "Charge at the start", "%", 0.01),
    Quantity("soc_end", "At the end", "%", 0.01),
    Quantity("soc_used", "Charge used", "points", 0.01, 2),
)
TAKEOVER_TIME = Quantity("takeover_time_s", "Time from a request", "s", 1, 2)
SILENT_TIME = Quantity("silent_time_s", "Time from a silent failure", "s", 1, 2)
TAKEOVER_QUALITY = {  # by the key of one take-over; a trip has their means
    name: Quantity(f"takeover_{name}", words, unit)
    for name, words, unit in (
        ("min_ttc_s", "Least time to collision", "s"),
        ("peak_along_mps2", "Peak along", "m/s²"),
        ("peak_across_mps2", "Peak across", "m/s²"),
    )
}
TAKEOVER = (
    TAKEOVER_TIME,
    SILENT_TIME,
    *TAKEOVER_QUALITY.values(),
)
WORKLOAD = (
    Quantity("tlx_raw", "Overall", decimals=0),
    *(Quantity(f"tlx_{scale}", scale.capitalize(), decimals=0) for scale in SCALES),
)
