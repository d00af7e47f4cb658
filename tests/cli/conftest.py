import shlex
from types import SimpleNamespace

import pytest

from spikelet.cli import main
from spikelet.synthetic.layered import layered_line
from tests.survey.files import write_line


@pytest.fixture
def model(tmp_path, monkeypatch):
    """A synthetic line, which is also line.sgy in the working folder."""
    monkeypatch.chdir(tmp_path)
    made = layered_line(40, 150)
    write_line("line.sgy", made.section.data)
    return made


@pytest.fixture
def spikelet(model, capsys):
    """Runs a command line, checks its exit status, and gives what it printed as `out` and `err`."""

    def run(command, status=0):
        found = main(shlex.split(command))
        out, err = capsys.readouterr()
        assert found == status, err
        return SimpleNamespace(out=out, err=err)

    return run
