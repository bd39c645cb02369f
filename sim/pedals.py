"""From the driver's pedals to a force along the road."""

from edps.vehicle.model import Vehicle

LIFT_OFF_TRAVEL = 0.15  # of the accelerator, over which lift-off slowing fades out; assumed


class Pedals:
    """With lift-off slowing, traction begins only above the first part of the accelerator."""

    def __init__(self, vehicle: Vehicle, lift_off_mps2: float = 0.0) -> None:
        self._full_brake_n = vehicle.full_brake_n
        self._lift_off_n = vehicle.effective_mass_kg * lift_off_mps2

    def force_n(
        self, throttle: float, brake: float, traction_limit_n: float, regen_limit_n: float
    ) -> float:
        """Forwards is positive. One motor cannot drive and regenerate at once, so they net."""
        braking_n = brake * self._full_brake_n
        if not self._lift_off_n:
            return throttle * traction_limit_n - braking_n
        past = throttle - LIFT_OFF_TRAVEL
        if past >= 0:
            return past / (1 - LIFT_OFF_TRAVEL) * traction_limit_n - braking_n
        return past / LIFT_OFF_TRAVEL * min(self._lift_off_n, regen_limit_n) - braking_n

    def positions(
        self, force_n: float, traction_limit_n: float, regen_limit_n: float
    ) -> tuple[float, float]:
        """The accelerator and brake that come nearest to a force, with one foot."""
        neutral = LIFT_OFF_TRAVEL if self._lift_off_n else 0.0
        lifted_n = min(self._lift_off_n, regen_limit_n)
        if force_n > 0:
            return neutral + (1 - neutral) * force_n / max(traction_limit_n, force_n), 0.0
        if -force_n < lifted_n:
            return neutral * (1 + force_n / lifted_n), 0.0
        return 0.0, min((-force_n - lifted_n) / self._full_brake_n, 1.0)
