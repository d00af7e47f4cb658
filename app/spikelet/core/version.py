"""The version of the installed program."""

from functools import cache


@cache
def program_version() -> str:
    from importlib.metadata import version

    return version("spikelet")
