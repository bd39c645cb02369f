"""Moved to `line`. Kept until its last user has followed."""

from sim.routes.importers.line.slopes import grade_table as grade_table

MAX_GRADE_PERCENT = 18.0
