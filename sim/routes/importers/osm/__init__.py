"""A road from an OpenStreetMap extract."""
