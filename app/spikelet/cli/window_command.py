"""`spikelet [FILE...]`: the window."""

import argparse
from collections.abc import Mapping
from pathlib import Path

from spikelet.cli import options
from spikelet.cli.display import check_display
from spikelet.core.errors import SpikeletError
from spikelet.core.version import program_version


def parser(commands: Mapping[str, str]) -> argparse.ArgumentParser:
    """What takes the arguments when the first is no command. Its help lists the `commands` and their summaries."""
    listed = "\n".join(f"  {name:<9}{summary}" for name, summary in commands.items())
    window = argparse.ArgumentParser(
        prog="spikelet",
        usage="spikelet [FILE... | --demo NAME] [OPTIONS]\n       spikelet COMMAND ...",
        description="A workbench for seismic deconvolution. With no command, it opens the window.\n\n"
        f"commands (each has its own --help):\n{listed}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = window.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="a line, a cube, angle stacks or a project")
    add("--demo", choices=options.DEMOS, metavar="NAME", help=", ".join(options.DEMOS))
    add("--version", action="store_true", help="print the version")
    add("--compile-kernels", action="store_true", help=argparse.SUPPRESS)  # the window runs this in a child process
    options.add_overrides(window)
    window.set_defaults(run=run)
    return window


def run(arguments: argparse.Namespace) -> int:
    if arguments.version:
        print(f"spikelet {program_version()}")
        return 0
    if arguments.compile_kernels:
        from spikelet.processing.warm_up import warm_up

        warm_up()
        return 0
    if arguments.files and arguments.demo:
        raise options.WrongCall("A demo brings its own data. Give files or --demo, not both.")
    overrides = options.overrides_from(arguments)
    for path in arguments.files:
        if not path.exists():
            raise SpikeletError(f"{path} does not exist. Check the name and the folder.")
    check_display()
    from spikelet.gui import app

    return app.run(arguments.files, arguments.demo, overrides)
