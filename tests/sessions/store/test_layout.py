import random

import pytest

from sessions.store.layout import COLUMNS, as_written


@pytest.mark.parametrize("name", ["traction_n", "distance_m", "speed_mps", "battery_w"])
def test_columns_are_rounded_exactly_as_the_file_has_them(name):
    chance, column = random.Random(0), COLUMNS[name]
    ties = [(chance.randrange(-(10**7), 10**7) + 0.5) / 10**column.decimals for _ in range(2000)]
    values = [*ties, *(chance.uniform(-1e6, 1e6) for _ in range(2000))]
    in_the_file = [float(column.pattern % value) for value in values]
    assert as_written({name: values}, [name])[name].tolist() == in_the_file
