"""Sessions side by side, their paired differences, and what makes a comparison doubtful."""

from collections.abc import Sequence
from typing import Any

from sessions.faults import fault_counts, mixed_energy, mixed_versions
from sessions.read import Session


def comparison(sessions: Sequence[Session]) -> dict[str, Any]:
    """What `compare --json` prints."""
    # Imported here, as the window needs only `doubts`.
    from sessions.report.trips.cautions import pairing_cautions
    from sessions.report.trips.groups import group_trips
    from sessions.report.trips.pairs import compare_groups, differences
    from sessions.report.trips.trip import trip_of

    trips = {trip_of(session, session.figures): session for session in sessions}
    groups = group_trips(list(trips))
    comparisons = compare_groups(groups)
    conditions = {trip: group.condition for group in groups for trip in group.trips}
    return {
        "sessions": [
            _entry(session) | {"condition": conditions[t]} for t, session in trips.items()
        ],
        "differences": [
            {
                "a": pair.group.condition,
                "b": pair.baseline.condition,
                "measure": measure,
                "mean": found.mean,
                **dict(zip(("low", "high"), found.interval or (None, None), strict=True)),
                "n": found.n,
                "p": found.p,
                "p_holm": found.p_holm,
                "unit": pair.unit,
                "a_driver": pair.group.driver,
                "b_driver": pair.baseline.driver,
            }
            for measure in dict.fromkeys(key for trip in trips for key in trip.values)
            for pair, found in differences(comparisons, measure).items()
        ],
        "warnings": doubts(sessions) + pairing_cautions(comparisons),
    }


def doubts(sessions: Sequence[Session]) -> list[str]:
    first = sessions[0]
    reached_m = {min(s.summary["distance_m"], s.route.length_m) for s in sessions}
    same_route = all(s.shared_route == first.shared_route for s in sessions)
    checks = {
        "The routes differ.": not same_route,
        "The vehicles differ.": any(s.vehicle != first.vehicle for s in sessions),
        "Not every drive is complete.": not all(s.complete for s in sessions),
        "The drives covered different distances.": same_route
        and max(reached_m) - min(reached_m) > 1,
    }
    return [
        *(words for words, so in checks.items() if so),
        *mixed_energy(session.energy_basis for session in sessions),
        *mixed_versions(session.version for session in sessions),
        *fault_counts(sessions),
    ]


def _entry(session: Session) -> dict[str, Any]:
    return {
        "path": str(session.path),
        "complete": session.complete,
        "participant": session.participant,
        "driver": session.driver,
        "version": session.version,
        "settings": session.meta["settings"] | {"planner": session.settings.planner},
        "summary": session.summary,
    }
