import contextlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from edps.errors import InputError
from edps.files.columns import METRES, METRES_PER_SECOND, Column
from edps.files.table import parse_table

DISTANCE = Column("distance_m", ("distance", "거리"), METRES, "m")
SPEED = Column("speed_mps", ("speed",), METRES_PER_SECOND)


def read(text, **options):
    sheet = parse_table(text, Path("t.csv"), (DISTANCE, SPEED), **options)
    return np.array([sheet.numbers(DISTANCE), sheet.numbers(SPEED)]).T


SAME_TABLE = {
    "clean": "distance_m,speed_mps\n0,2.5\n1250,-10\n",
    "tabs": "distance_m\tspeed_mps\n0\t2.5\n1250\t-10",
    "aligned with spaces": "# distance (m)  speed (m/s)\n     0   2.5\n  1250   -10\n",
    "semicolons and decimal commas": "sep=;\ndistance_m;speed_mps\n0;2,5\n1250;-10\n",
    "German thousands": "distance_m;speed_mps\n0;2,5\n1.250;-10\n",
    "French thousands": "distance_m;speed_mps\n0;2,5\n1\u202f250,0;\u221210\n",
    "English thousands": 'distance_m,speed_mps\n0,2.5\n"1,250",-10\n',
    "quoted decimal commas": 'distance_m,speed_mps\n"0","2,5"\n"1250","-10"\n',
    "case, spaces and order": " SPEED [M/S] , Distance (m) \n 2.5 , 0\n-10 , 1250\n",
    "other units": "Distance in km,speed_kph\n0,9\n1.25,-36\n",
    "three decimals": "Distance (km);Speed (km/h)\n0,000;9\n1,250;-36\n",
    "a row of units": "Distance,Speed\nkm,km/h\n0,9\n1.25,-36\n",
    "units in cells": "distance,speed\n0 m,9 km/h\n1.25 km,-10m/s\n",
    "remarks": "Distance [trip] km,Speed (OBD)(km/h)\n0,9\n1.25,-36\n",
    "a remark last": "distance_m,Speed (m/s) (wheel)\n0,2.5\n1250,-10\n",
    "the car's before GPS": "distance_m,Speed (GPS)(m/s),Speed (OBD)(m/s)\n0,1,2.5\n1250,1,-10\n",
    "plain before remarks": "distance_m,Speed (set)(m/s),Speed (m/s)\n0,1,2.5\n1250,1,-10\n",
    "units after commas": "Distance, m\tSpeed, m/s\n0\t2.5\n1250\t-10\n",
    "the same with no tab": "Distance, m Speed, m/s\n0\t2.5\n1250\t-10\n",
    "Korean": "거리(m),speed_mps\n0,2.5\n1250,-10\n",
    "titles": "Distance, speed\nRun 4; dry\n,,\n\ndistance_m,speed_mps\n\n0,2.5\n,\n1250,-10\n",
    "a ruled line": "distance_m|speed_mps\n---|---\n0|2.5\n1250|-10\n",
    "margins": ",distance_m,speed_mps,,\n,0,2.5,,\n,1250,-10,,\n,,,,\n",
    "notes over lines": 'distance_m,speed_mps,note\n0,2.5,"wet\nroad"\n1250,-10,5" kerb\n',
    "joined files": "distance_m,speed_mps\n0,2.5\n# more\ndistance_m,speed_mps\n1250,-10\n",
    "footers": "n,distance_m,speed_mps\na,0,2.5\nb,1250,-10\nTotal,1250,-7.5\nSource: a logger\n",
}


@pytest.mark.parametrize("text", SAME_TABLE.values(), ids=SAME_TABLE)
def test_every_way_of_saving_gives_the_same_numbers(text):
    np.testing.assert_allclose(read(text), [[0, 2.5], [1250, -10]])


def test_us_units_are_exact():
    np.testing.assert_allclose(read("Distance (ft),Speed (mph)\n100,100"), [[30.48, 44.704]])


REFUSALS = {
    "distance_m;speed_mps\n0;2\n1.250;3": r"line 3, column 'distance_m': '1.250' could be 1.25 or",
    "distance_m\tspeed_mps\n0\t2\n1,250\t3": r"line 3.*could be 1.25 or 1250",
    "distance_m,speed_mps\n0,2,5\n": r"line 2: more cells than the 2 headings",
    "distance_m,speed\n0,2\n": r"line 1: column 'speed' does not say its unit",
    "distance_m,Speed (knots)\n0,2\n": r"'Speed \(knots\)' has an unknown unit",
    "distance_m,Speed (OBD)(knots)\n0,2\n": r"has an unknown unit",
    "distance_m,Speed (x10)(km/h)\n0,2\n": r"has an unknown unit",
    "distance_m,Speed (mph)(km/h)\n0,2\n": r"has an unknown unit",
    "Distance (rods),speed_mps\n0,2\n": r"has an unknown unit",
    "distance_m,sped_mps\n0,2\n": r"'sped_mps' is not known. Did you mean 'speed_mps'",
    "distance_m,distance_km,speed_mps\n0,0,2\n": r"both give distance_m",
    "distance_m,speed_mps\n1 km,2\n": r"line 2.*not in the heading's unit",
    "distance_m,speed_mps\n\n0,NaN\n1,1": r"line 3, column 'speed_mps': 'NaN' is not a number",
    "distance_m,speed_mps\n0,1e999\n": r"line 2.*too large",
    "distance_m,speed_mps\n0,1_0\n": r"line 2.*not a number",
    "distance_m,speed_mps\n0,1\n5": r"line 3, column 'speed_mps': the cell is empty",
    'distance_m,speed_mps,n\n0,1,a\n2,1,"b\n5,1,c\n6,1,d': r"line 3: a quotation mark is not",
    "0,2\n5,3\n": r"no row of headings",
    "distance_m,speed_mps\n": r"no rows",
}


@pytest.mark.parametrize(("text", "message"), REFUSALS.items())
def test_what_is_wrong_or_ambiguous_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=f"^t.csv.*{message}"):
        read(text)


def test_what_was_assumed_or_passed_over_is_noted():
    sheet = parse_table("distance,colour\n5,red\nTotal,\n", Path("t.csv"), (DISTANCE,))
    assert sheet.numbers(DISTANCE) == [5]
    assert sheet.all_notes() == [
        "Columns not used: 'colour'.",
        "Line 3 is a total or a remark, and was skipped.",
        "Column 'distance' has no unit: m assumed.",
    ]


def test_too_many_lines_are_refused():
    with pytest.raises(InputError, match="limit of 3 lines"):
        read("distance_m,speed_mps\n" + "1,1\n" * 3, max_rows=3)


@given(st.sampled_from(list(SAME_TABLE.values())), st.integers(0, 70), st.text('01,.;"\t\n -e#'))
def test_damage_gives_finite_numbers_or_a_message(text, place, noise):
    with contextlib.suppress(InputError):
        assert np.isfinite(read(text[:place] + noise + text[place:])).all()
