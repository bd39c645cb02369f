from pathlib import Path

import numpy as np
import pytest

from edps.errors import InputError
from edps.files.quantities import ANGLE, GRADE, SPEED, TIME, grade_percent, seconds
from edps.files.table import parse_table


def sheet_of(text):
    return parse_table(text, Path("t.csv"), (TIME, SPEED, ANGLE, GRADE))


SAME_DRIVE = {
    "FASTSim 1": "cycSecs,cycMps,cycGrade,cycRoadType\n0,0,0,0\n2,4.4704,0.03,0\n",
    "FASTSim 2": "time_s,mps,grade,road_type\n0,0,0,0\n2,4.4704,0.03,0\n",
    "FASTSim 3": "time_seconds,speed_meters_per_second,grade\n0,0,0\n2,4.4704,0.03\n",
    "EPA": "A.TXT\tA test\nTest Time, secs\tTarget Speed, mph\tGrade, %\n0\t0\t0\n2\t10\t3\n",
    "units alone": "seconds\tmph\tpercent\n0\t0\t0\n2\t10\t3\n",
    "an OBD app over midnight": "GPS Time, Device Time,GPS Speed (Meters/second),Speed (OBD)(mph),"
    "Slope (deg)\n-,31-Dez.-2024 23:59:59.250,1,0,0\n-,01-Jan.-2025 00:00:01.250,1,10,1.71836\n",
    "ISO dates": "time,mph,grade\n2024-05-01T10:00:00Z,0,0\n2024-05-01T12:00:02+02:00,10,3\n",
    "twelve hours": "Date/Time,mph,grade\n5/1/24 12:59:59 PM,0,0\n5/1/24 1:00:01 PM,10,3\n",
    "milliseconds since 1970": "timestamp,mph,grade\n1714557600000,0,0\n1714557602000,10,3\n",
}


@pytest.mark.parametrize("text", SAME_DRIVE.values(), ids=SAME_DRIVE)
def test_each_tools_headings_give_the_same_drive(text):
    sheet = sheet_of(text)
    assert np.diff(seconds(sheet)) == pytest.approx([2])
    assert sheet.numbers(SPEED) == pytest.approx([0, 4.4704])
    assert grade_percent(sheet) == pytest.approx([0, 3], abs=1e-3)


def test_loggers_words_for_no_reading_are_gaps():
    sheet = sheet_of("Time[s],Dyno_Spd[mph]\n0,NaN\n1,NO DATA\n2,0\n")
    assert np.isnan(sheet.numbers(SPEED, gaps=True)).tolist() == [True, True, False]


def test_a_choice_between_columns_is_noted():
    notes = sheet_of("t,Speed (GPS)(mph),Speed (OBD)(mph)\n0,1,2\n").notes
    assert notes == ["Column 'Speed (OBD)(mph)' was read, and not 'Speed (GPS)(mph)'."]


def test_a_missing_time_is_a_gap_only_where_gaps_are_allowed():
    sheet = sheet_of("time,mph\n10:00:00,1\n-,2\n10:00:05,3\n")
    assert np.isnan(seconds(sheet, gaps=True)).tolist() == [False, True, False]
    with pytest.raises(InputError, match="line 3, column 'time': '-' is not a time"):
        seconds(sheet)
