import csv
from types import SimpleNamespace

import pytest

from edps import load_vehicle
from edps.errors import InputError
from sessions.read import find_sessions
from sessions.report.claims import FAILS, HOLDS, UNCLEAR, Claim, judge
from sessions.report.quantities import RECOVERED
from sessions.reproduce import reproduce
from sim.route_file import load_route
from sim.routes.generate import generate_route


@pytest.mark.parametrize(
    ("ratios", "factor", "verdict"),
    [
        ((1.2, 1.25, 1.3), 1, HOLDS),
        ((1.2, 1.25, 1.3), 1.8, FAILS),
        ((0.9, 1.2, 1.5), 1, UNCLEAR),
        ((1.2, 1.25), 1, UNCLEAR),
    ],
)
def test_a_claim_is_judged_by_its_interval_over_layouts(ratios, factor, verdict):
    def group(values):
        trips = [SimpleNamespace(road=n, values={"regen_j": v}) for n, v in enumerate(values)]
        return SimpleNamespace(trips=trips)

    claim = Claim("", "", RECOVERED, (200,), (100,), 1, factor)
    assert judge(claim, {200: group(ratios), 100: group([1] * len(ratios))}).verdict == verdict


def test_a_small_experiment_ends_in_a_report_and_is_never_overwritten(tmp_path):
    layouts = [generate_route(seed, length_m=300, signals=1) for seed in range(3)]
    car = load_vehicle("ioniq-phev")
    outcome = reproduce(layouts, car, tmp_path, drivers=1, processes=1)
    page = outcome.report.read_text(encoding="utf-8")
    assert "Of 7 claims in the paper" in page
    assert "5.32" in page and "Knowledge, for corridor" in page
    with (tmp_path / "trips.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 3 * len(find_sessions([tmp_path])) == 27
    previews = {float(row["preview_m"]) for row in rows if row["planner"] == "corridor"}
    assert previews == {200, 500, 1000}
    assert load_route(tmp_path / "routes" / "layout-3.toml") == layouts[2]
    with pytest.raises(InputError, match="already holds"):
        reproduce(layouts, car, tmp_path)
