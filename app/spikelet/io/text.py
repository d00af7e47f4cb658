"""Text files in whatever encoding and line ending they were saved with."""

import codecs
import re

from spikelet.core.errors import SpikeletError
from spikelet.io.atomic import PathLike, reading

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_PLAIN = str.maketrans({"\r": "\n", "\ufeff": None, "\u200b": None, "\x1a": None, "−": "-", "\xa0": " ", "\u202f": " "})
_START = 4096


def _encoding(start: bytes) -> str | None:
    """The encoding that the start of a file points to, or None if it is not text."""
    encoding = next((name for mark, name in _MARKS if start.startswith(mark)), "utf-8")
    if encoding == "utf-8" and start.count(0) > len(start) / 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    text = start.decode(encoding, "replace")
    return None if _CONTROL.search(text.rstrip("\0")) or text.count("\ufffd") > len(text) / 4 + 1 else encoding


def is_text_file(path: PathLike) -> bool:
    with reading(path) as file:
        return _encoding(file.read(_START)) is not None


def read_lines(path: PathLike) -> list[str]:
    """The lines of a file in UTF-8, UTF-16 or UTF-32, or failing those in the Windows code page 1252."""
    with reading(path) as file:
        start = file.read(_START)
        if (encoding := _encoding(start)) is None:
            remedy = "Save it as CSV or text." if start.startswith((b"PK", b"\xd0\xcf")) else "Choose another."
            raise SpikeletError(f"{path} is not a text file. {remedy}")
        raw = start + file.read()
    try:
        text = raw.decode(encoding)
    except UnicodeDecodeError:
        text = raw.removeprefix(codecs.BOM_UTF8).decode("cp1252" if encoding == "utf-8" else encoding, "replace")
    if not (text := text.rstrip("\0").replace("\r\r\n", "\n").replace("\r\n", "\n").translate(_PLAIN)).strip():
        raise SpikeletError(f"{path} is empty. Export it again.")
    return text.split("\n")
