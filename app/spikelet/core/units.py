"""Numbers and times as people type them."""

import math

from spikelet.core.errors import SpikeletError


def parse_number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise SpikeletError(f"{text.strip()!r} is not a number. Write it like 0.5 or 1e-3.")


def parse_time(text: str) -> float:
    """Seconds from `0.12`, `0.12s` or `120ms`."""
    word = text.strip().lower()
    try:
        return parse_number(word[:-2]) / 1000 if word.endswith("ms") else parse_number(word.removesuffix("s"))
    except SpikeletError:
        raise SpikeletError(f"{text.strip()!r} is not a time. Write it like 0.12, 0.12s or 120ms.") from None
