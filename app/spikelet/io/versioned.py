"""Readable JSON files that say what they hold and which version of the format they follow."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from spikelet.core.errors import SpikeletError
from spikelet.io.atomic import reading, replacing

Json = dict[str, Any]

_PREFIX = "spikelet "
_SNIFFED = 4096  # bytes that tell JSON from a survey picked by mistake


def save_json(path: Path, kind: str, version: int, body: Mapping[str, Any]) -> None:
    """Write `body` under the keys `format` and `version`. Floats come back exactly; a failure harms no old file."""
    text = _laid_out({"format": _PREFIX + kind, "version": version, **body}) + "\n"
    with replacing(Path(path)) as temporary:
        # A file name that is not valid Unicode becomes a JSON escape.
        temporary.write_bytes(text.encode("utf-8", "backslashreplace"))


def load_json(path: Path, kind: str, newest: int) -> Json:
    """What `save_json` was given as the body, with its `version`, which is from 1 to `newest`."""
    path = Path(path)
    content = _parsed(path, kind)
    found, version = content.pop("format", None), content.get("version")
    if not (isinstance(found, str) and found.startswith(_PREFIX)):
        raise _foreign(path, kind, f'it has no entry "format": "{_PREFIX}{kind}"')
    if found != _PREFIX + kind:
        raise SpikeletError(f"{path.name} is a Spikelet {found.removeprefix(_PREFIX)}, not a {kind}. Choose a {kind}.")
    if type(version) is not int or version < 1:
        raise SpikeletError(f"{path.name} gives its version as {version!r}. Restore the line, or save it again.")
    if version > newest:
        raise SpikeletError(
            f"{path.name} is a version {version} {kind}, and this Spikelet reads up to version {newest}. "
            "Update Spikelet to open it."
        )
    return content


@contextmanager
def interpreting(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever goes wrong in taking a loaded body apart into a message that names the file."""
    try:
        yield
    except SpikeletError as error:
        raise SpikeletError(f"{Path(path).name}: {error}") from None
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else f"an entry has the wrong form ({error})"
        raise SpikeletError(f"{Path(path).name} is damaged: {cause}. Correct it, or save the {kind} again.") from None


def _parsed(path: Path, kind: str) -> Json:
    with reading(path) as file:
        raw = file.read(_SNIFFED)
        encoding = json.detect_encoding(raw)
        if not raw.decode(encoding, "replace").lstrip().startswith("{"):
            raise _foreign(path, kind, "it does not begin with {")
        raw += file.read()
    try:
        return dict(json.loads(raw.decode(encoding)))
    except UnicodeDecodeError:
        raise SpikeletError(f"{path.name} is neither UTF-8 nor UTF-16 text. Save it as UTF-8.") from None
    except json.JSONDecodeError as error:
        cause = f"at line {error.lineno}, column {error.colno} ({error.msg})"
    except (RecursionError, ValueError):
        cause = "(an entry is too long or nested too deeply)"
    raise SpikeletError(f"{path.name} is not valid JSON {cause}. Correct it, or save the {kind} again.")


def _foreign(path: Path, kind: str, cause: str) -> SpikeletError:
    return SpikeletError(f"{path.name} is not a Spikelet {kind}: {cause}. Choose a {kind} that Spikelet saved.")


def _laid_out(value: Any, margin: str = "") -> str:
    """Indented JSON, with each list of plain values kept on one line."""
    inner = margin + "  "
    if isinstance(value, Mapping) and value:
        rows = [f"{inner}{_laid_out(str(key))}: {_laid_out(one, inner)}" for key, one in value.items()]
        return "{\n" + ",\n".join(rows) + f"\n{margin}}}"
    if isinstance(value, list | tuple) and any(isinstance(one, dict | list | tuple) for one in value):
        return "[\n" + ",\n".join(inner + _laid_out(one, inner) for one in value) + f"\n{margin}]"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
