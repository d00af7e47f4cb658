"""The commands that need Qt."""

import os
import subprocess
import sys
from importlib.machinery import ModuleSpec
from pathlib import Path

import pytest

from spikelet.cli import display

linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def started(*arguments, **variables):
    """The program in a process of its own, with no display unless `variables` give one."""
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden} | variables
    call = [sys.executable, "-m", "spikelet", *arguments]
    return subprocess.run(call, env=environment, capture_output=True, text=True, timeout=300)


@linux
@pytest.mark.parametrize(
    ("variables", "cause"), [({}, "no display"), ({"DISPLAY": "malformed"}, "cannot open|missing")]
)
def test_with_no_display_it_points_to_the_command_line(variables, cause):
    done = started(**variables)
    assert done.returncode == 1
    assert any(words in done.stderr for words in cause.split("|"))
    assert "spikelet apply" in done.stderr


@linux
def test_a_missing_library_is_named(spikelet, tmp_path, monkeypatch):
    """A copy of Qt's plugin, away from the libraries that it links against."""
    place = Path("Qt", "plugins", "platforms", "libqoffscreen.so")
    real = Path(display.find_spec("PySide6").submodule_search_locations[0]) / place
    (tmp_path / place).parent.mkdir(parents=True)
    (tmp_path / place).write_bytes(real.read_bytes().replace(b"libxkbcommon.so.0", b"libnotpresent.so0"))
    spec = ModuleSpec("PySide6", None)
    spec.submodule_search_locations = [str(tmp_path)]
    monkeypatch.setattr(display, "find_spec", lambda name: spec)
    assert "libnotpresent.so0" in spikelet("line.sgy", 1).err
    assert "libnotpresent.so0" in spikelet("figure --demo wedge -o a.png", 1).err


def test_a_figure_needs_no_display(tmp_path):
    done = started("figure", "--demo", "noise", "-o", str(tmp_path / "a.pdf"))
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_kernels_are_compiled_on_request_with_no_display():
    done = started("--compile-kernels")
    assert (done.returncode, done.stderr) == (0, "")
    assert "compile-kernels" not in started("--help").stdout
