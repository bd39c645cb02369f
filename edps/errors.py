"""The error that users see."""


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cure; commands exit with 2."""
