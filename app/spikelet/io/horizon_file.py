"""Horizons as text: `inline crossline time`, `inline crossline x y time`, or `cdp time`."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from spikelet.core.errors import SpikeletError
from spikelet.core.horizon import Horizon
from spikelet.io.atomic import PathLike
from spikelet.io.table import SECONDS, Table, checked_choice, read_table, time_unit_in, words

_ROLES = {
    "inline": words(r"in[ _-]?lines?|il|iline|inl"),
    "crossline": words(r"(cross|x)[ _-]?lines?|xl|crl"),
    "cdp": words(r"(cdp|cmp|trace)(?![ _-]?[xy]\b)"),
    "time": words(r"time|twt|z|t|ms|depth"),
}
_LAYOUTS = {2: ("cdp", "time"), 3: ("inline", "crossline", "time"), 5: ("inline", "crossline", "x", "y", "time")}
_NULLS = (-999.25, -999, -9999, -9999.25, -99999, -999.99, 9999, 99999)
_LARGEST_NUMBER = 1_000_000  # of a line; anything above is a map coordinate


def read_horizon(path: PathLike, *, columns: Sequence[str] | None = None, time_unit: str | None = None) -> Horizon:
    """Read a horizon. Its `notes` say what was assumed.

    `columns` overrides the layout, with a name for each column: "time", either "cdp" or "inline" and "crossline",
    and anything else for those to pass over. `time_unit` is "s" or "ms".
    """
    checked_choice(time_unit, list(SECONDS), "time unit")
    table = read_table(path, least_columns=2)
    notes = list(table.notes)
    if columns is None:
        columns = _named_columns(table)
    if columns is None:
        columns = _LAYOUTS.get(len(table.names), ())
        notes.append(f"The columns were taken as {', '.join(columns)}.")
    columns = list(columns)
    key_names = ["inline", "crossline"] if "inline" in columns else ["cdp"]
    if len(columns) != len(table.names) or not {"time", *key_names} <= set(columns):
        raise table.fault(
            0,
            f"it has {len(table.names)} columns. Give inline, crossline and time, with or without x and y before the "
            "time, or cdp and time; or name the columns.",
        )
    keys, times = table.values[:, [columns.index(name) for name in key_names]], table.values[:, columns.index("time")]
    picked = ~np.isnan(times) & ~np.isin(times, _NULLS) & (np.abs(times) < 1e5)
    if not picked.any():
        raise SpikeletError(f"{table.source} has no picks: every time is missing or null. Export it again.")
    too_large = np.abs(keys) >= (_LARGEST_NUMBER if len(key_names) == 2 else 2**31)
    if len(odd := np.flatnonzero(picked & (too_large | ~(np.abs(keys - np.rint(keys)) < 0.02)).any(axis=1))):
        raise table.fault(
            odd[0],
            f"{' and '.join(f'{key:.12g}' for key in keys[odd[0]])} cannot be its {' and '.join(key_names)}. "
            "Export the horizon with whole line or CDP numbers, not map coordinates alone, or name the columns.",
        )
    if not picked.all():
        notes.append(f"{np.count_nonzero(~picked):,} rows have no time, or a null one, and were left out.")
    keys, times = np.rint(keys[picked]).astype(np.int64), times[picked]
    if times.max() <= 0 and times.any():
        times = -times
        notes.append("The times are negative, as elevations are, and were taken as positive downwards.")

    time_name = table.names[columns.index("time")]
    if (unit := time_unit or time_unit_in(time_name)) is None:
        unit = "ms" if np.median(np.abs(times)) > 20 else "s"
        notes.append(f"The times were taken as two-way, in {unit}.")
    if re.search(words("depth|tvd|tvdss"), " ".join((time_name, *table.heading)).lower()):
        notes.append("The heading speaks of depth. If the values are depths, they will not fall on a time section.")
    flat = keys[:, 0] if len(key_names) == 1 else keys[:, 0] * (4 * _LARGEST_NUMBER) + keys[:, 1]
    kept = np.unique(flat, return_index=True)[1]
    if len(kept) < len(keys):
        notes.append(f"{len(keys) - len(kept):,} picks repeat a place; the first at each was kept.")
    return Horizon(Path(path).stem, keys[kept], times[kept] * SECONDS[unit], tuple(notes))


def _named_columns(table: Table) -> list[str] | None:
    """The role of each column, if the heading names enough of them."""
    columns = [next((role for role, pattern in _ROLES.items() if re.search(pattern, name)), "") for name in table.names]
    if "time" not in columns and not columns[-1]:
        columns[-1] = "time"  # often headed with the horizon's name
    if "time" in columns and (
        {"inline", "crossline"} <= set(columns) or ("cdp" in columns and "inline" not in columns)
    ):
        return columns
    if len(columns) == 2 and {"inline", "crossline"} <= set(columns):
        raise table.fault(0, "it has line numbers but no times. Export the horizon again.")
    if len(columns) == 3 and [name.split(" ")[0] for name in table.names[:2]] in (["x", "y"], ["easting", "northing"]):
        raise table.fault(0, "it gives map coordinates alone. Export the horizon with inline and crossline numbers.")
    return None
