import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import spikelet as sl
from spikelet.analysis.sweep import sweep
from spikelet.cli import terminal
from spikelet.methods import METHODS
from tests.survey.files import write_grid, write_line


def test_info_describes_a_holed_cube(spikelet, model):
    write_grid("cube.sgy", model.section.data, 4, slice(2, None))
    facts = json.loads(spikelet("info cube.sgy --json").out)
    assert (facts["traces"], facts["samples"], facts["dt"], facts["holes"]) == (38, 150, 0.002, 2)
    assert facts["crosslines"] == {"first": 500, "last": 518, "count": 10}
    said = spikelet("info cube.sgy").out
    assert "150, every 2 ms, from 0 to 298 ms" in said
    assert "100 to 103" in said
    assert json.loads(spikelet("info --json line.sgy").out)["inlines"] is None


def test_an_ambiguous_file_lists_the_flags_that_settle_it(spikelet):
    with open("line.sgy", "r+b") as file:
        file.seek(3216)
        file.write((4000).to_bytes(2))
    said = spikelet("info line.sgy", 1).err
    assert "--dt=0.004" in said
    assert "--dt=0.002" in said
    assert "every 4 ms" in spikelet("info line.sgy --dt=0.004").out


def test_a_name_cannot_drive_the_terminal(spikelet):
    assert "\\x1b[2J[red]a" in spikelet("info '\x1b[2J[red]a.sgy'", 1).err


def test_every_default_that_methods_lists_can_be_given_to_set(spikelet):
    said = spikelet("methods").out
    for kind in METHODS:
        assert f"{kind.name}: " in said
        for name, parameter in kind.parameters().items():
            assert f"  {name}={kind().typed(name)}\n" in said
            assert parameter.parsed(name, kind().typed(name)) == getattr(kind(), name)


def test_the_page_of_parameters_is_current(spikelet):
    page = (Path(__file__).parents[2] / "docs" / "parameters.md").read_text("utf-8")
    assert spikelet("methods --markdown").out == page, "run: spikelet methods --markdown > docs/parameters.md"


def test_sweep_writes_the_curve_of_e(spikelet, model):
    write_line("truth.sgy", model.truth.data)
    options = "--wavelet ricker:30 --reference truth.sgy --reference-band 0,0,65,80"
    said = spikelet(f"sweep line.sgy --method spatial --parameter gamma {options} -o c.csv")
    curve = sweep(model.section, sl.Spatial(), "gamma", model.wavelet, model.truth, reference_band=(0, 0, 65, 80))
    rows = list(csv.DictReader(Path("c.csv").read_text().splitlines()))
    np.testing.assert_allclose([float(row["E"]) for row in rows], curve.scores)
    assert f"gamma={curve.best:.6g}, by E" in said.out


def test_sweep_takes_one_line_of_a_cube_and_values_with_units(spikelet, model):
    write_grid("cube.sgy", model.section.data, 4)
    said = spikelet("sweep cube.sgy --method predictive --parameter max_lag --values 30ms,40ms,0.06 -o c.csv")
    assert "inline 102" in said.err
    assert "L-curve" in said.out
    assert [row["value"] for row in csv.DictReader(Path("c.csv").read_text().splitlines())] == ["0.03", "0.04", "0.06"]


@pytest.mark.parametrize(
    ("command", "status", "cause"),
    [
        ("aply line.sgy", 2, "Did you mean apply?"),
        ("gone.sgy", 1, "does not exist"),
        ("--demo nothing", 2, "invalid choice"),
        ("line.sgy --demo wedge", 2, "not both"),
        ("sweep line.sgy --method spatial --parameter steering -o c.csv", 2, "gamma, damping"),
        ("sweep line.sgy --method matched -o c.csv", 2, "none"),
        ("sweep line.sgy --method wiener -o line.sgy", 1, "never overwritten"),
        ("apply line.sgy --method wiener -o a.sgy --inline 9", 2, "unrecognized arguments: --inline"),
        ("apply line.sgy --method wiener -o folder/", 1, "names a folder"),
        ("apply line.sgy --method ard -o a.sgy --std A.sgy", 1, "the same file"),
        ("figure -o a.png", 2, "PROJECT or --demo"),
        ("figure --demo wedge -o a.doc", 2, ".png"),
    ],
)
def test_a_fault_gets_its_status_and_its_cause(spikelet, command, status, cause):
    assert cause in spikelet(command, status).err
    assert os.listdir() == ["line.sgy"]


def test_the_commands_load_no_qt_and_survive_a_narrow_encoding(model):
    code = "import sys; from spikelet.cli import main; s = main(); assert 'PySide6' not in sys.modules; sys.exit(s)"
    call = [sys.executable, "-c", code, "apply", "line.sgy", "-o", "out.sgy", "--method", "spatial"]
    done = subprocess.run(call, capture_output=True, text=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0, done.stderr


def test_a_log_gets_the_time_left_from_the_rate_since_resuming(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr(terminal.time, "monotonic", lambda: now[0])
    with terminal.progress("Work") as monitor:
        for now[0], fraction in ((1, 0.5), (2, 0.501), (21, 0.52)):
            monitor.report(fraction)
    assert capsys.readouterr().err == "Work: 52%, 0:08:00 left\n"


def test_a_terminal_gets_a_bar(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with terminal.progress("Work") as monitor:
        monitor.report(0.25)
    assert "25%" in capsys.readouterr().err


def test_a_run_ends_well_when_nobody_reads_its_notes(model):
    reader, writer = os.pipe()
    os.close(reader)
    call = [sys.executable, "-m", "spikelet", "apply", "line.sgy", "-o", "out.sgy", "--method", "spatial"]
    with open(writer, "wb") as closed:
        done = subprocess.run(call, stdout=subprocess.DEVNULL, stderr=closed)
    assert (done.returncode, sorted(os.listdir())) == (0, ["line.sgy", "out.sgy"])


def test_with_no_standard_error_nothing_strays_to_standard_output(spikelet, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert spikelet("info gone.sgy", 1).out == ""


def test_a_negative_time_needs_no_equals_sign(spikelet):
    assert json.loads(spikelet("info line.sgy --t0 -20ms --json").out)["t0"] == -0.02


def test_a_reference_takes_the_overrides_of_time_and_is_doubted_if_nothing_fits_it(spikelet, model):
    write_line("truth.sgy", -model.truth.data)
    said = spikelet("sweep line.sgy --dt 4ms --method wiener --values 0.1,1 --reference truth.sgy -o c.csv")
    assert "amplitudes and polarity" in said.err


def test_a_horizon_that_nothing_steers_by_is_noted(spikelet):
    Path("top.txt").write_text("1 100\n40 120\n")
    assert "--horizon has no effect" in spikelet("apply line.sgy -o a.sgy --method spatial --horizon top.txt").err
