"""The comparison of sessions as one HTML page."""

from collections.abc import Callable, Sequence
from pathlib import Path

from joblib import Parallel, cpu_count, delayed

from edps.errors import InputError
from sessions.measures.tables import SESSIONS_A_PROCESS
from sessions.read import Session
from sessions.report.trip import Trip, read_trip

__all__ = ["write_report"]

MOST_ROUTES_DRAWN = 4


def write_report(
    sessions: Sequence[Session], out: Path, progress: Callable[[int, int], None] | None = None
) -> Path:
    """Write the page to `out`, and its figures to a folder beside it.

    `progress` is called with the steps done and the steps in all.
    """
    # Imported here, so that the processes that read sessions need not load matplotlib.
    from sessions.report.canvas import house_style
    from sessions.report.findings import cautions, findings
    from sessions.report.groups import group_trips
    from sessions.report.page import Page, check_destination, save_page
    from sessions.report.sections import census, comparison_sections
    from sessions.report.statistics import compare_groups

    if not sessions:
        raise InputError("There are no sessions to report on. Give at least one.")
    check_destination(out)
    trips: list[Trip] = []
    processes = max(1, min(cpu_count(), len(sessions) // SESSIONS_A_PROCESS))
    reading = Parallel(processes, return_as="generator")
    for trip in reading(delayed(read_trip)(session.path) for session in sessions):
        trips.append(trip)
        if progress:
            progress(len(trips), len(sessions) + 1)
    groups = group_trips(trips)
    comparisons = compare_groups(groups)
    finding, *others = findings(groups, comparisons)
    with house_style():
        sections = comparison_sections(groups, comparisons, MOST_ROUTES_DRAWN)
    lead = [*others, census(groups)]
    save_page(Page("Comparison of drives", finding, lead, cautions(groups), sections), out)
    if progress:
        progress(len(sessions) + 1, len(sessions) + 1)
    return out
