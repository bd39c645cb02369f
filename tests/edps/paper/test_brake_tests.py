import pytest

from edps.errors import InputError
from edps.paper.brake_tests import read_brake_tests


@pytest.fixture
def read(tmp_path):
    def write_and_read(text):
        (tmp_path / "b.csv").write_text(text, encoding="utf-16")
        tests = read_brake_tests(tmp_path / "b.csv")
        return {name: [*time_s, *speed_mps.round(9)] for name, (time_s, speed_mps) in tests.items()}

    return write_and_read


@pytest.mark.parametrize(
    "text",
    [
        "test,time_s,speed_mps\n1,0,20\n1,9.5,0\n2,0,20\n2,4,5\n",
        "Run;Time (ms);Speed (km/h)\n1;0;72\n2;0;72\n2;4000;18\n1;9500;-0,2\n",
        "test,time_s,mps\n1,0,20\n,9.5,0\n2,0,20\n,4,5\n",
        "time,kph\n0:00:00,72\n0:00:09.5,0\n0:00:00,72\n00:04.0,18\n",
    ],
    ids=["clean", "interleaved", "merged cells", "unnamed"],
)
def test_tests_are_told_apart(read, text):
    assert read(text) == {"1": [0, 9.5, 20, 0], "2": [0, 4, 20, 5]}


def test_case_and_spacing_do_not_split_a_test(read):
    assert list(read("test,t,mps\nDry road,0,20\ndry\xa0 Road ,9,0\n")) == ["Dry road"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("test,time_s,speed\na,0,20\na,1,10", "does not say its unit"),
        ("test,time_s,speed_mps\na,0,20\na,2,10\na,1,5", "line 4.*not later"),
        ("time_s,speed_mps\n0,20\n2,10\n1,5\n3,0", "line 4.*not later"),
        ("test,time_s,speed_mps\na,0,140\na,1,10", "line 2.*Check the unit"),
        ("test,time_s,speed_mps\na,0,20\na,1,-5", "line 3.*negative"),
        ("test,time_s,speed_mps\na,0,20\na,1,5\nb,0,20", "line 4.*only row"),
    ],
)
def test_faults_are_refused_by_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
