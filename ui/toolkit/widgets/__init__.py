"""Controls for mouse and keyboard. pygame_gui supplies their shapes, clicks and text editing."""
