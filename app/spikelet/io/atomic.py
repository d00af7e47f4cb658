"""Files that appear whole or not at all, and the system's refusals put in words."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

from spikelet.core.errors import SpikeletError

PathLike: TypeAlias = str | os.PathLike[str]


def checked_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path) or not str(path):
        raise SpikeletError(f"{path!r} is not a file name. Pass a path.")
    return Path(path)


def same_file(one: PathLike, other: PathLike) -> bool:
    """Whether both exist and are one file, under whatever names."""
    try:
        return os.path.samefile(one, other)
    except OSError:
        return False


def refuse_as_output(out: PathLike | None, *inputs: PathLike | None) -> None:
    """Raise if `out` is one of `inputs`, under whatever name. None is a file that was not given."""
    if out is not None and any(one is not None and same_file(out, one) for one in inputs):
        raise SpikeletError(f"{out} is an input, which is never overwritten. Choose another name.")


@contextmanager
def reading(path: PathLike) -> Iterator[BinaryIO]:
    """`path`, open for reading without a buffer. A failure to open or read it is a `SpikeletError`."""
    path = checked_path(path)
    try:
        if path.exists() and not path.is_file():
            raise SpikeletError(f"{path} is {'a folder' if path.is_dir() else 'not an ordinary file'}. Choose a file.")
        with path.open("rb", buffering=0) as file:
            yield file
    except FileNotFoundError:
        raise SpikeletError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise SpikeletError(
            f"{path} cannot be read: {error.strerror or error}. Check its permissions and its drive."
        ) from None


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """An empty temporary file beside `path`, with the same suffix, that becomes `path` if the block succeeds."""
    target = Path(os.path.realpath(checked_path(path)))
    temporary = target.parent / f".{target.stem[:40]}.{secrets.token_hex(4)}.part{target.suffix[:20]}"
    try:
        if target.exists() and not target.is_file():
            raise SpikeletError(f"{path} is {'a folder' if target.is_dir() else 'not an ordinary file'}. Name a file.")
        if target.exists() and not os.access(target, os.W_OK):
            raise SpikeletError(f"{path} is read-only. Choose another name, or change its permissions.")
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("r+b") as file:
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise write_failure(path, error) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_failure(path: PathLike, error: OSError) -> SpikeletError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return SpikeletError(f"{path} cannot be written: the disk is full. Free some space, or choose another drive.")
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return SpikeletError(f"{path} cannot be written: its folder does not exist. Make it, or choose another.")
    return SpikeletError(f"{path} cannot be written: {error.strerror or error}. Choose another name or folder.")
