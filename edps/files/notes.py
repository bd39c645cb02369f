"""Tell the user what was assumed about a file that could still be read."""


def note(message: str) -> None:
    """Goes to standard error, unless a program has set up the `edps.files` logger."""
    import logging

    logging.getLogger("edps.files").warning("Note: %s", message)
