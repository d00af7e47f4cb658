"""The set-up script's decisions. pip and apt are stood in for; .ci/run goes through the real ones."""

import importlib.util
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the stand-ins are for Linux")


@pytest.fixture
def script(tmp_path, monkeypatch):
    spec = importlib.util.spec_from_file_location("run", Path(__file__).parents[2] / "packaging" / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.ROOT, module.VENV, module.STAMP, module.PYTHON = tmp_path, tmp_path, tmp_path / "stamp", Path(sys.executable)
    (tmp_path / "pyproject.toml").write_text("one")
    module.steps = []
    module.succeeds = lambda command: module.steps.append(command) or True
    module.make_environment = lambda: None
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    return module


def test_it_installs_again_only_for_new_requirements(script, tmp_path):
    for extras in ([], [], ["test"], [], ["test"]):
        script.install_project(extras)
    (tmp_path / "pyproject.toml").write_text("two")
    script.install_project([])
    assert [step[-1] for step in script.steps] == [str(tmp_path), f"{tmp_path}[test]", f"{tmp_path}[test]"]


def test_an_install_that_was_cut_short_is_done_again(script):
    script.install_project([])
    working, script.succeeds = script.succeeds, lambda command: False
    with pytest.raises(SystemExit, match="install failed"):
        script.install_project(["test"])
    script.succeeds = working
    script.install_project([])
    assert len(script.steps) == 2


def test_each_command_asks_only_for_the_libraries_it_needs(script, monkeypatch):
    script.loads = lambda name: name not in ("libEGL.so.1", "libxcb-icccm.so.4")
    script.FONT_FOLDERS = ()
    assert script.missing_packages("--test") == ["libegl1", "fonts-dejavu-core"]
    assert script.missing_packages("") == []
    monkeypatch.setenv("DISPLAY", "some")
    assert script.missing_packages("line.sgy") == ["libegl1", "libxcb-icccm4", "fonts-dejavu-core"]
    assert script.missing_packages("apply") == []


@pytest.mark.parametrize(("user", "agrees", "runs"), [(0, False, "env"), (1000, True, "sudo"), (1000, False, None)])
def test_packages_are_named_and_installed_as_root_or_after_asking(script, monkeypatch, capsys, user, agrees, runs):
    monkeypatch.setattr(script.os, "geteuid", lambda: user)
    monkeypatch.setattr(script.shutil, "which", lambda name: name)
    script.agreed = lambda question: agrees
    script.install_system_packages(["libegl1"], "Qt")
    assert "libegl1" in capsys.readouterr().err
    assert [(step[0], step[-1]) for step in script.steps] == ([(runs, "update"), (runs, "libegl1")] if runs else [])
