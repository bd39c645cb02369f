"""The settings screen, and the controls that the menu and a study's set-up share with it."""
