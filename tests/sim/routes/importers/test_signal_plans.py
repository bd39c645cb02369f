import pytest

from edps.errors import InputError
from sim.route_file import list_routes
from sim.routes.generate import generate_route
from sim.routes.importers.importing import convert_route
from sim.routes.importers.options import ImportOptions

LEVEL = "distance_m,grade_percent\n0,0\n2000,0\n"
HEADINGS = "position_m,offset_s,green_s,yellow_s,red_s\n"
LOG = "phase,green_s,yellow_s,red_s\n6,51.1,4,13\n6,57.4,4,27.2\n8,10,3.5,60\n8,12,3.5,44\n"


@pytest.mark.parametrize(
    "text",
    [
        HEADINGS + "300,5,36.5 22 51,4,34 46 13\n900,0,12 s,3,10",
        HEADINGS + "300,5,36.5;22;51,4,34 | 46 | 13\n900,0,12,3,10",
        HEADINGS + '300,5,"[36.5, 22, 51]",4,"34,46,13"\n900,0,12,3,10',
        HEADINGS.replace(",", ";") + "300;5;36,5 22 51;4;34/46/13\n900;0;12,0;3;10",
        HEADINGS + "300,5,36.5,4,34\n900,0,12,3,10\n300,5,22,4,46\n300,,51,4,13",
    ],
)
def test_cycles_are_listed_in_a_cell_or_given_a_row_each(convert, text):
    actuated, fixed = convert(LEVEL, text).route.signals
    assert (actuated.offset_s, actuated.greens_s, actuated.reds_s) == (
        5,
        (36.5, 22, 51),
        (34, 46, 13),
    )
    assert (fixed.green_s, fixed.red_s) == (12, 10)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("300,0,20 30 40,4,10 20", "line 2, column 'red_s'.*3 greens and 2 reds"),
        ("300,0,20 30,4,9\n600,0,20;-3,4,9", "line 3, column 'green_s': '-3' is negative"),
        ("300,0,20 0,4,9", "line 2, column 'green_s'.*too short"),
        ("300,0,20,4,9\n300,0,20,4,9", "lines 2 and 3: two signals"),
        ("300,,20,4,9", "line 2, column 'offset_s'.*empty"),
    ],
)
def test_faulty_cycles_are_refused_by_line(convert, rows, message):
    with pytest.raises(InputError, match=message):
        convert(LEVEL, HEADINGS + rows)


def test_a_log_of_phases_times_the_signals_that_a_road_has(tmp_path, convert):
    (log := tmp_path / "log.csv").write_text(LOG, encoding="utf-8")
    generated = generate_route(1, length_m=1200, phases=log).signals
    imported = convert_route(list_routes()["practice"], ImportOptions(signals=log)).route.signals
    for signals in (generated, imported):
        assert [s.greens_s for s in signals] == [(51.1, 57.4), (10, 12)] * 2
        assert len({s.offset_s for s in signals}) == 4
    assert [s.position_m for s in imported] == [260, 780, 1180, 1400]
    with pytest.raises(InputError, match="no column 'position_m'"):
        convert(LEVEL, LOG)
