"""Switch off each part of `edps` in turn, and count the plans that change.

    python -m benchmarks.ablation [EVENTS.json] [--vehicle NAME_OR_FILE]

A rule binds if the plan made without it breaks it. Without a file, it uses 200 seeded events.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from benchmarks.events import chosen_events
from edps import Event
from edps.paper.constraints import BETA, RULES, V_LOAD, Constraints
from edps.paper.nodes import Nodes
from edps.paper.programme import Policy, Programme
from edps.vehicle.model import Vehicle

CHANGE_MPS = 0.02


class Row(NamedTuple):
    part: str
    in_force: int  # plans that had not set it aside
    changed: int
    binds: int | None


def ablations(events: Sequence[Event], vehicle: Vehicle) -> Iterator[Row]:
    programmes = [Programme(event, vehicle) for event in events]
    solved = [(one, policy) for one in programmes if (policy := one.solve())]
    for rule in RULES:
        in_force = [(one, policy) for one, policy in solved if rule not in policy.rules.relaxed]
        changed = binds = 0
        for one, policy in in_force:
            without = one.recurse((*policy.rules.relaxed, rule))
            changed += _differs(policy, without)
            binds += bool(without and _breaks(one, without, rule, policy.rules))
        yield Row(rule, len(in_force), changed, binds)
    for one, _ in solved:
        one.blend.w = 0.0
    changed = sum(_differs(policy, one.solve()) for one, policy in solved)
    yield Row("late polynomial", len(solved), changed, None)


def _differs(policy: Policy, other: Policy | None) -> bool:
    return other is None or bool(abs(policy.speed_mps - other.speed_mps).max() > CHANGE_MPS)


def _breaks(one: Programme, policy: Policy, rule: str, rules: Constraints) -> bool:
    if rule in (BETA, V_LOAD):
        return not rules.kept_by(policy.speed_mps[None])[0]
    choices = one.choices(Policy(policy.speed_mps, policy.decels_mps2, policy.durations_s, rules))
    shortest_s, longest_s = np.array([(c.shortest_s[0], c.longest_s[0]) for c in choices]).T
    chosen_s = policy.durations_s[1:-1]
    return bool(((chosen_s < shortest_s) | (chosen_s > longest_s)).any())


def main() -> None:
    events, vehicle = chosen_events()
    policies = [Programme(event, vehicle).solve() for event in events]
    last = Counter(("none", *policy.rules.relaxed)[-1] for policy in policies if policy)
    print(f"{len(events)} events, by the last rule set aside:")
    print(", ".join(f"{rule} {last[rule] / len(events):.0%}" for rule in ("none", *RULES)))
    rules = [Constraints(Nodes(event, vehicle), vehicle, ()) for event in events]
    print(
        f"No plan at all can keep the speed bounds in {np.mean([r.hopeless() for r in rules]):.0%}"
    )
    print("part             in force  changed  binds")
    for part, in_force, changed, binds in ablations(events, vehicle):
        print(f"{part:16} {in_force:8} {changed:8} {'' if binds is None else binds:6}")


if __name__ == "__main__":
    main()
