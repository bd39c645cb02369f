"""The figures of a drive, summed while it is recorded."""
