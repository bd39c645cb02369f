"""Moved to `line`. Kept until its last user has followed."""

from sim.routes.importers.line.track import track_from as track_from
