"""The car: its forces, its file and the energy that a speed trace asks of it."""
