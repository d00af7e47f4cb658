"""The exceptions that callers are meant to catch."""


class SpikeletError(Exception):
    """A fault in the user's input. The message names the cause and the remedy."""


class Cancelled(Exception):
    """The caller asked, through its `Monitor`, for the work to stop."""
