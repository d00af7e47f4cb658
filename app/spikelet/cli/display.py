"""Finds out whether Qt can start. Qt itself aborts the process when it cannot, and often blames the wrong library."""

import ctypes
import os
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from spikelet.core.errors import SpikeletError

_WITHOUT_A_WINDOW = "The command line needs no window: try `spikelet apply --help`, or `spikelet --help` for the rest."


def check_display() -> None:
    """Raise a `SpikeletError` if no window can open."""
    if sys.platform != "linux":
        return
    chosen = os.environ.get("QT_QPA_PLATFORM", "").split(";")[0].split(":")[0]
    if chosen not in ("", "xcb") and not chosen.startswith("wayland"):
        check_qt(chosen)
    elif chosen != "xcb" and _has_wayland() and not _missing_libraries("wayland"):
        return
    elif not (display := os.environ.get("DISPLAY")):
        raise SpikeletError(f"There is no display, so the window cannot open. {_WITHOUT_A_WINDOW}")
    else:
        check_qt("xcb")
        if not _x_server_answers():
            raise SpikeletError(
                f"The display {display} does not answer, so the window cannot open. {_WITHOUT_A_WINDOW}"
            )


def check_qt(platform: str) -> None:
    """Raise a `SpikeletError` that names the system libraries which Qt's plugin for `platform` lacks."""
    if sys.platform == "linux" and (missing := _missing_libraries(platform)):
        raise SpikeletError(
            f"Qt needs system libraries that are missing: {missing}. Install them; on Debian or Ubuntu, starting "
            f"Spikelet with `python3 packaging/run.py` does that. {_WITHOUT_A_WINDOW}"
        )


def _missing_libraries(platform: str) -> str:
    spec = find_spec("PySide6")
    if spec is None or not spec.submodule_search_locations:
        raise SpikeletError(f"Qt is not installed. Run `pip install PySide6-Essentials`. {_WITHOUT_A_WINDOW}")
    plugin = Path(spec.submodule_search_locations[0]) / "Qt" / "plugins" / "platforms" / f"libq{platform}.so"
    if not plugin.exists():  # a distribution's own Qt, whose packages bring what it needs
        return ""
    try:
        ctypes.CDLL(str(plugin))
    except OSError as error:
        # The loader stops at the first library that it misses, and ldd lists them all.
        with suppress(OSError):
            lines = subprocess.run(["ldd", plugin], capture_output=True, text=True).stdout.splitlines()
            if names := sorted({line.split()[0] for line in lines if "=> not found" in line}):
                return ", ".join(names)
        return str(error)
    return ""


def _has_wayland() -> bool:
    socket = os.environ.get("WAYLAND_DISPLAY")
    return bool(socket and Path(os.environ.get("XDG_RUNTIME_DIR", ""), socket).exists())


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # A good connection is left open: a server such as Xvfb resets when its last client leaves, and Qt would meet that.
    return not xcb.xcb_connection_has_error(connection)
