"""The instruments and warnings, over the view."""
