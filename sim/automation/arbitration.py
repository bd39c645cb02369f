"""Between the automation's force and the driver's pedals. Forwards is positive."""

PRESSED_BRAKE = 0.10  # below this, a foot may only be resting on the pedal
RESTING_GAIN = 4.0  # a resting foot comes in with the planner's braking, not in one step


def arbitrate(wanted_n: float, pedals_n: float, brake: float, full_brake_n: float) -> float:
    """No more than `pedals_n`; and while the automation brakes, the stronger braking applies.

    A held accelerator then takes nothing off the brake pedal, as it otherwise would.
    """
    force_n = wanted_n if wanted_n < pedals_n else pedals_n
    if not brake or wanted_n >= 0:
        return force_n
    braking_n = -brake * full_brake_n
    if brake < PRESSED_BRAKE:
        braking_n = max(braking_n, RESTING_GAIN * wanted_n)
    return min(force_n, braking_n)
