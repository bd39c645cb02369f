"""Choose a route on an OpenStreetMap extract."""
