"""The world: route, car, hand-over, modelled drivers and the fixed-rate step."""
