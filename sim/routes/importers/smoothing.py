"""Moved to `line`. Kept until its last user has followed."""

from sim.routes.importers.line.smoothing import thinned as thinned
