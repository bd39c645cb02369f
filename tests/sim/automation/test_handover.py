import pytest

from sim.automation.handover import Cause, State, override, transition
from sim.sample import Controls
from tests.scenarios import IONIQ, Script, drive, holds, light, road

OFF, ARMED, ENGAGED, OVERRIDDEN = State
# A row for each state; a column for each cause, in the order of `Cause`.
LEVEL_2 = {
    OFF: (ARMED, OFF, OFF, OFF, OFF, OFF),
    ARMED: (OFF, ARMED, ARMED, ENGAGED, ARMED, ARMED),
    ENGAGED: (OFF, OVERRIDDEN, OVERRIDDEN, ENGAGED, ARMED, ENGAGED),
    OVERRIDDEN: (OFF, OVERRIDDEN, OVERRIDDEN, OVERRIDDEN, OVERRIDDEN, ARMED),
}
LEVEL_3 = {
    OFF: (ENGAGED, OFF, OFF, OFF, OFF, OFF),
    ENGAGED: (OFF, OVERRIDDEN, OVERRIDDEN, ENGAGED, ENGAGED, ENGAGED),
    OVERRIDDEN: (ENGAGED, *[OVERRIDDEN] * 5),
}
# With the accelerator at 0.7, the planner brakes for the first from about 9 s to 24 s.
TWO_REDS = road(900, signals=[light(250, 10, red_s=20), light(750, 35, red_s=40)])


@pytest.mark.parametrize(
    ("mode", "table"), [("manual", LEVEL_2), ("assist", LEVEL_2), ("auto", LEVEL_3)]
)
def test_every_state_and_cause(mode, table):
    assert {
        state: tuple(transition(mode, state, cause) for cause in Cause) for state in table
    } == table


def test_a_locked_mode_only_lets_auto_be_engaged_again():
    assert transition("manual", OFF, Cause.BUTTON, locked=True) is OFF
    assert transition("assist", ARMED, Cause.BUTTON, locked=True) is ARMED
    assert transition("auto", ENGAGED, Cause.BUTTON, locked=True) is ENGAGED
    assert transition("auto", OVERRIDDEN, Cause.BUTTON, locked=True) is ENGAGED


def test_pedal_noise_is_no_take_over():
    assert override(0.34, 0.1, brake=0.01, planner_brake=0) is None
    assert override(0.35, 0.1, brake=0, planner_brake=0) is Cause.ACCELERATOR


def changes(trip):
    return [(e["to"], e["cause"], e["takeover"]) for e in trip.events("control")]


def pedals(*spans, throttle=0.7):
    """`throttle`, but for (from_s, to_s, controls) spans."""

    def controls(sample):
        during = (held for start, end, held in spans if start <= sample.time_s < end)
        return next(during, Controls(throttle=throttle))

    return Script(controls)


def test_a_held_accelerator_does_not_override():
    trip = drive(TWO_REDS, holds(1.0))
    trip.assert_safe()
    assert (
        changes(trip)
        == [("planner", "braking_needed", False), ("driver", "braking_over", False)] * 2
    )


def test_assist_uses_no_more_traction_than_the_pedal_asks():
    trip = drive(road(percent=6.0, signals=[light(300, 15)]), pedals((14, 40, Controls())))
    assert "planner" in trip["control"][trip["throttle"] == 0]
    assert (trip["traction_n"] <= trip["throttle"] * IONIQ.drive_force_n + 1e-6).all()


def test_pressing_25_points_past_the_lowest_overrides_and_assist_arms_again():
    trip = drive(
        TWO_REDS, pedals((11, 12, Controls(throttle=0.4)), (12, 13, Controls(throttle=0.64)))
    )
    assert changes(trip)[:3] == [
        ("planner", "braking_needed", False),
        ("driver", "accelerator", True),
        ("planner", "braking_needed", False),
    ]
    assert trip.events("control")[1]["time_s"] == 13.01
    assert "reaction_s" not in trip.events("control")[1]
    assert [event["phase"] for event in trip.events("crossing")] == ["red", "green"]
    assert 250 < trip["distance_m"][trip["assistance"] == "overridden"].max() < 251


def test_a_lighter_brake_pedal_changes_nothing():
    light_foot = pedals((12, 14, Controls(throttle=0.7, brake=0.05)))
    assert (
        drive(TWO_REDS, light_foot)["speed_mps"] == drive(TWO_REDS, holds(0.7))["speed_mps"]
    ).all()


def test_a_harder_brake_pedal_applies_at_once_and_takes_over():
    trip = drive(TWO_REDS, pedals((12, 14, Controls(brake=0.8))))
    first = trip.samples[1201]
    assert changes(trip)[1] == ("driver", "brake_pedal", True)
    assert first.control == "driver"
    assert first.regen_n + first.friction_n == pytest.approx(0.8 * 8 * IONIQ.effective_mass_kg)


def test_auto_waits_to_be_engaged_again():
    press = Controls(assist_button=True)
    driver = pedals((5, 5.5, Controls(brake=0.2)), (8, 8.005, press), throttle=0)
    trip = drive(TWO_REDS, driver, mode="auto")
    assert changes(trip) == [("driver", "brake_pedal", True), ("planner", "button", False)]
    assert set(trip["control"][501:801]) == {"driver"}
    trip.assert_safe()


def test_the_button_switches_assistance_on_and_off_in_manual():
    press = Controls(throttle=0.7, assist_button=True)
    trip = drive(TWO_REDS, pedals((2, 2.005, press), (36, 36.005, press)), mode="manual")
    assert [(e["time_s"], e["on"]) for e in trip.events("assistance")] == [
        (2.01, True),
        (36.01, False),
    ]
    assert [(e["phase"], "condition" in e) for e in trip.events("crossing")] == [
        ("green", True),
        ("red", False),
    ]


def test_a_take_over_after_a_request_has_its_reaction_time():
    asked = []

    def controls(sample):
        asked.extend([sample.time_s] * sample.takeover_request)
        return (
            Controls(brake=0.5)
            if asked and sample.time_s >= asked[0] + 0.785
            else Controls(throttle=1)
        )

    trip = drive(
        road(signals=[light(400, 10, red_s=30)]), Script(controls), preview_m=20, max_time_s=30
    )
    assert trip.events("takeover_request")[0]["time_s"] == asked[0]
    assert trip.events("control")[-1]["reaction_s"] == 0.8
