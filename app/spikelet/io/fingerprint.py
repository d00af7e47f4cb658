"""Recognises a file by its content, wherever it has been moved or copied."""

import hashlib
import os
from pathlib import Path

from spikelet.io.atomic import reading

# Projects and recipes store fingerprints, so these two never change.
_PIECES = 128
_PIECE_BYTES = 64 * 1024


def fingerprint(path: Path) -> str:
    """A digest of the file's size and content: all of it up to 8 MiB, and beyond that pieces from end to end.

    It tells one survey or processing from another. It can miss an edit to a few traces of a large file.
    """
    with reading(path) as file:
        size = os.fstat(file.fileno()).st_size
        digest = hashlib.sha256(f"{size}:".encode())
        if size <= _PIECES * _PIECE_BYTES:
            digest.update(file.read())
        else:
            for piece in range(_PIECES):
                file.seek(piece * (size - _PIECE_BYTES) // (_PIECES - 1))
                digest.update(file.read(_PIECE_BYTES))
    return digest.hexdigest()[:32]
