"""The one reader of text tables: rows of numbers, under any lines of heading."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import compress, pairwise
from pathlib import Path

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.errors import SpikeletError
from spikelet.io.atomic import PathLike
from spikelet.io.text import read_lines

_MISSING = r"nan|n/?a|#n/a|null|none|-+|\*{2,}"
_NUMBER = r"[-+]?[.,]?\d[\d.,'’]*(?:[ed][-+]?\d+)?"
_STARTS_WITH_NUMBER = re.compile(rf"[\s;,|\"']*{_NUMBER}(?:[\s;,|\"]|$)", re.IGNORECASE)
_SEPARATORS = " \t;,|\"'"
_ROW_WORD = re.compile(rf"(?:{_MISSING}|[-+]?inf|[-+]?\.?\d[\d.'’]*(?:[ed][-+]?\d+)?)", re.IGNORECASE)
_IS_MISSING = re.compile(rf"(?:{_MISSING})?", re.IGNORECASE)
_COMMENT = re.compile(r'[\s"]*(#(?!N/A|(DIV/0|VALUE|REF|NUM)!|NAME\?)|!|%|//)')
_ENDINGS = ("EOD", "EOB", "EOF", "END")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:{re.escape(mark)}\d{{3}})+") for mark in ".,"}
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_SAMPLE = 200  # rows from which the separator is judged


@dataclass(frozen=True, eq=False)
class Table:
    source: str  # the file's name, for messages
    values: Array  # float64 (rows, columns); NaN where a field is empty or says so
    line_numbers: Array  # of each row, from 1
    heading: tuple[str, ...]  # the lines above the numbers
    names: tuple[str, ...]  # of each column with its unit, in lower case; empty strings if the heading gives none
    notes: tuple[str, ...] = ()

    def fault(self, row: int, cause: str) -> SpikeletError:
        return _fault(self.source, int(self.line_numbers[row]), cause)

    def column(self, pattern: str) -> int | None:
        """The first column with a name that `pattern` finds."""
        return next((n for n, name in enumerate(self.names) if re.search(pattern, name)), None)


def words(pattern: str) -> str:
    """A pattern for `pattern` as a whole word, where digits and underscores part words as spaces do."""
    return rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])"


SECONDS = {"s": 1.0, "ms": 1e-3}


def time_unit_in(text: str) -> str | None:
    """The key of `SECONDS` that a column's name or unit speaks of."""
    patterns = {"ms": "ms|msecs?|millisec(ond)?s?", "s": "s|secs?|seconds?"}
    return next((unit for unit, pattern in patterns.items() if re.search(words(pattern), text.lower())), None)


def checked_choice(value: object, choices: Sequence[object], what: str) -> None:
    """Refuse an override that is neither None nor among `choices`."""
    if value is not None and value not in choices:
        raise SpikeletError(f"The {what} cannot be {value!r}. Give one of {', '.join(map(str, choices))}.")


def read_table(path: PathLike, least_columns: int = 1) -> Table:
    return parse_table(read_lines(path), Path(path).name, least_columns)


def parse_table(lines: Sequence[str], source: str, least_columns: int = 1, start: int = 0) -> Table:
    """The table in `lines`, from index `start`. `least_columns` tells "1,5" as one number from "1,5" as two."""
    filled = [n for n in range(start, len(lines)) if lines[n].strip(_SEPARATORS)]
    rows = [n for n in filled if not _COMMENT.match(lines[n])]
    notes = []
    if not any(_is_row(lines[n]) for n in rows[:_SAMPLE] + rows[-_SAMPLE:]):
        lines = _without_text_columns(lines, filled)
        notes.append("Columns of text were passed over.")
    first = next((k for k, n in enumerate(rows) if _is_row(lines[n])), None)
    if first is None:
        raise SpikeletError(f"{source} holds no rows of numbers. Give plain numbers, with any units in the heading.")
    end = len(rows)
    while not (_is_row(lines[rows[end - 1]]) or _STARTS_WITH_NUMBER.match(lines[rows[end - 1]])):
        end -= 1
    if end < len(rows) and lines[rows[end]].strip(_SEPARATORS).upper() not in _ENDINGS:
        notes.append(f"Line {rows[end] + 1}, after the table, was passed over.")
    above, rows = rows[:first], rows[first:end]
    sample = [lines[n] for n in rows[:: max(1, len(rows) // _SAMPLE)] if _is_row(lines[n])]
    separator = _separator(sample, least_columns)
    width = Counter(len(_split(line, separator)) for line in reversed(sample)).most_common(1)[0][0]

    if width > 1 and len(_split(lines[rows[0]], separator)) == 1:  # a count of rows, or a year
        notes.append(f"Line {rows[0] + 1} has a single number, and was taken as part of the heading.")
        rows = rows[next((k for k, n in enumerate(rows) if k and _is_row(lines[n])), 0) :]
    elif above and len(fields := _split(lines[above[-1]], separator)) == width and any(map(_is_row, fields)):
        if separator != " " or _is_row(fields[0]):
            rows.insert(0, above[-1])  # a damaged first row, to be refused below
        else:
            notes.append(f"Line {above[-1] + 1} was taken as a heading, though it holds a number.")

    values = _plain_numbers([lines[n] for n in rows], separator)
    if values is None:
        values, doubts = _any_numbers({n + 1: _split(lines[n], separator) for n in rows}, width, separator, source)
        notes += doubts
    values[np.isinf(values)] = np.nan
    heading = tuple(lines[n] for n in filled if n < rows[0])
    names = _names(heading, separator, values.shape[1])
    used = [n for n, name in enumerate(names) if name or not np.isnan(values[:, n]).all()]
    if len(used) < least_columns:
        raise _fault(source, rows[0] + 1, f"it has {len(used)} column(s) of numbers. Give at least {least_columns}.")
    return Table(source, values[:, used], np.array(rows) + 1, heading, tuple(names[n] for n in used), tuple(notes))


def _without_text_columns(lines: Sequence[str], filled: list[int]) -> list[str]:
    """`lines` less any columns, such as a well's name or remarks, that stand beside two or more of numbers."""
    lines = list(lines)
    for separator in ";\t, ":
        kinds = Counter(tuple(map(_is_row, _split(lines[n], separator))) for n in filled[-_SAMPLE:])
        numeric = next((kind for kind, count in kinds.most_common() if sum(kind) > 1 and count > 1), None)
        if numeric is not None:
            for n in filled:
                if len(fields := _split(lines[n], separator)) == len(numeric):
                    lines[n] = "#" * bool(_COMMENT.match(lines[n])) + ";".join(compress(fields, numeric))
            break
    return lines


def _fault(source: str, line: int, cause: str) -> SpikeletError:
    return SpikeletError(f"{source}, line {line}: {cause}")


def _is_row(line: str) -> bool:
    found = [word.strip("'") for word in re.split(r'[\s;,|"]+', line.partition(" #")[0]) if word.strip("'")]
    return any(map(str.isdigit, line)) and all(map(_ROW_WORD.fullmatch, found))


def _separator(sample: list[str], least_columns: int) -> str:
    """The character between fields. A space stands for any run of blanks."""
    sample = [line.partition(" #")[0] for line in sample]
    for mark in ";|":
        if sum(mark in line for line in sample) > len(sample) / 2:
            return mark
    if sum(bool(re.search(r',\s|\s,|",|,"', line.strip())) for line in sample) > len(sample) / 2:
        return ","
    if all("\t" in line.strip(" ") for line in sample):
        # Tabs that only line the columns up come in runs, or mixed with spaces.
        regular = len({line.count("\t") for line in sample}) == 1
        spaced = any(" " in _SPACED_THOUSANDS.sub("", one.strip()) for line in sample for one in line.split("\t"))
        return "\t" if regular and not spaced else " "
    if not any("," in line for line in sample):
        return " "
    if all(len(re.findall(r"\S+", _SPACED_THOUSANDS.sub("", line))) == 1 for line in sample) and (
        min(line.count(",") for line in sample) and any("." in line for line in sample)
    ):
        return ","
    if sum(len(line.split()) > 1 for line in sample) > len(sample) / 2:
        return " "
    if least_columns > 1 or any(line.count(",") > 1 for line in sample):
        return ","
    with suppress(ValueError):  # whole times beside whole amplitudes, or one column with decimal commas?
        steps = {int(b.split(",")[0]) - int(a.split(",")[0]) for a, b in pairwise(sample)}
        if len(sample) > 2 and len(steps) == 1 and 0 not in steps:
            return ","
    return " "


def _split(line: str, separator: str) -> list[str]:
    line = re.split(r"\s#(?!N/A)", line)[0] if " #" in line and not line.lstrip().startswith("#") else line
    if separator == " ":
        return [field.strip("\"'") for field in line.split()]
    fields = line.split(separator)
    if '"' in line:
        with suppress(csv.Error):
            fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [field.strip().strip("\"'") for field in fields]


def _plain_numbers(rows: list[str], separator: str) -> Array | None:
    """The quick way, for the many large files that need no care."""
    try:
        return np.loadtxt(rows, delimiter=None if separator == " " else separator, comments=None, ndmin=2)
    except ValueError:
        return None


def _any_numbers(rows: dict[int, list[str]], width: int, separator: str, source: str) -> tuple[Array, list[str]]:
    mark, notes = _decimal_mark(rows, separator, source)
    grouping = "," if mark == "." else "."
    values = np.full((len(rows), width), np.nan)
    needed = min(width, max(n + 1 for fields in rows.values() for n, field in enumerate(fields) if field))
    for row, (line, fields) in zip(values, rows.items(), strict=True):
        for column, field in enumerate(fields):
            if _IS_MISSING.fullmatch(field):
                continue
            whole, point, rest = _SPACED_THOUSANDS.sub("", field).partition(mark)
            whole = whole.replace(grouping, "") if _GROUPED[grouping].fullmatch(whole) else whole
            try:
                if grouping in whole or "_" in field:
                    raise ValueError
                number = float((whole + "." * len(point) + rest).lower().replace("d", "e"))
            except ValueError:
                raise _fault(source, line, f"{field[:40]!r} is not a number. Correct it, or remove the line.") from None
            if column < width:
                row[column] = number
        if len(fields) < needed or any(fields[width:]):
            raise _fault(
                source, line, f"it has {len(fields)} field(s) where other lines have {width}. Correct it, or remove it."
            )
    return values, notes


def _decimal_mark(rows: dict[int, list[str]], separator: str, source: str) -> tuple[str, list[str]]:
    """Whichever of point and comma is somewhere used in a way that cannot be a mark of thousands."""
    sure: dict[str, tuple[int, str]] = {}
    unsure: dict[str, tuple[int, str]] = {}
    for line, fields in rows.items():
        for field in fields:
            if ("," in field or "." in field) and _STARTS_WITH_NUMBER.match(field):
                mark = "," if field.rfind(",") > field.rfind(".") else "."
                if field.count(mark) == 1:
                    (unsure if _GROUPED[mark].fullmatch(field) else sure).setdefault(mark, (line, field))
    if len(seen := sure or unsure) > 1:
        (early, one), (late, other) = sorted(seen.values())
        raise _fault(
            source, late, f"{other!r} has another decimal mark than {one!r} on line {early}. Use one throughout."
        )
    if not sure and "," in unsure and separator != ";":
        line, field = unsure[","]
        raise _fault(
            source, line, f"the comma in {field!r} may mark decimals or thousands. Use decimal points, and no grouping."
        )
    mark = next(iter(seen), ".")
    grouped = [found for other, found in unsure.items() if other != mark]
    return mark, [f"Numbers like {field} on line {line} were read as grouped in thousands." for line, field in grouped]


def _names(heading: tuple[str, ...], separator: str, width: int) -> tuple[str, ...]:
    """From the last line of the heading with a field for each column, joined to the one above if it holds units."""
    found: list[list[str]] = []
    for line in reversed(heading[-3:]):
        line = line.lower().lstrip("#!%/").strip(" ")
        if not line.strip("-=_ \t;,|"):
            continue
        joined = re.sub(r"(?<=\w)\s+(?=[(\[])|(?<=way)\s+(?=time)|(?<=one|two)\s+(?=way)", "_", line)
        options = (_split(line, separator), re.split(r"\s{2,}|[\t;,]", line.strip()), joined.split())
        fields = next((one[:width] for one in options if len(one) >= width and not any(one[width:])), None)
        if fields is None:
            break
        found.insert(0, fields)
        if not all(re.fullmatch(r"\W*(m|ft|feet|s|ms|sec|msec|)\W*", field) for field in fields):
            break
    return tuple(" ".join(parts) for parts in zip(*found, strict=True)) or ("",) * width
