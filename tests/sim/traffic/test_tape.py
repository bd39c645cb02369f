from sim.route_file import load_route
from sim.settings import Settings
from sim.traffic.flow import Traffic
from sim.traffic.tape import Tape


def test_seeking_back_and_forth_shows_the_cars_of_the_drive():
    route, settings, rows = load_route(), Settings(traffic="heavy"), (3456, 5, 2000, 2001, 999, 0)
    distances = [0.15 * row for row in range(3500)]
    traffic, driven = Traffic(route, settings), {}
    for row, distance_m in enumerate(distances):
        if row:
            traffic.advance(distance_m, 15.0)
        if row in rows:
            driven[row] = traffic.cars()
    tape = Tape(route, settings, distances, [15.0] * len(distances))
    assert {row: tape.cars(row) for row in rows} == driven
    assert all(driven.values())
