"""`spikelet figure`: the window's picture, with no display."""

import argparse
from pathlib import Path

from spikelet.cli import options
from spikelet.cli.display import check_qt
from spikelet.cli.terminal import printable
from spikelet.io.atomic import refuse_as_output

_SUFFIXES = (".png", ".svg", ".pdf")


def register(commands: options.Commands) -> None:
    parser = options.add_command(commands, "figure", "Draw a project or a demo to a file. It needs no display.", run)
    add = parser.add_argument
    add("project", nargs="?", type=Path, metavar="PROJECT", help="a project that the window saved")
    add("--demo", choices=options.DEMOS, metavar="NAME", help=", ".join(options.DEMOS))
    add("-o", "--output", required=True, type=Path, metavar="FILE", help=", ".join(_SUFFIXES))


def run(arguments: argparse.Namespace) -> None:
    if (arguments.project is None) == (arguments.demo is None):
        raise options.WrongCall("Give either a PROJECT or --demo NAME.")
    if arguments.output.suffix.lower() not in _SUFFIXES:
        raise options.WrongCall(f"{arguments.output.name} names no picture format. End it in {', '.join(_SUFFIXES)}.")
    refuse_as_output(arguments.output, arguments.project)
    check_qt("offscreen")
    from spikelet.gui.headless import write_figure

    write_figure(arguments.output, arguments.project, arguments.demo)
    print(printable(f"Wrote {arguments.output}"))
