"""`spikelet apply`: deconvolve whole files."""

import argparse
from pathlib import Path

from spikelet.cli import options, recipe_options
from spikelet.cli.options import WrongCall
from spikelet.cli.terminal import note, printable, progress
from spikelet.io.atomic import refuse_as_output


def register(commands: options.Commands) -> None:
    summary = "Deconvolve a line, a cube or angle stacks. If it is stopped, the same command resumes."
    parser = options.add_command(commands, "apply", summary, run)
    add = parser.add_argument
    add("inputs", nargs="+", type=Path, metavar="IN", help="a SEG-Y or SU file, or one for each angle stack")
    add("-o", "--output", required=True, metavar="OUT", help="a file; with several stacks, a folder")
    recipe_options.add_recipe_options(parser, required=False)
    add("--recipe", type=Path, metavar="FILE", help="a saved recipe, in place of --method, --set and --wavelet")
    add("--std", metavar="FILE", help="also write the standard deviation; with several stacks, a folder")
    add("--workers", type=options.typed(options.parse_count), metavar="N", help="cores to use here; all by default")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster whose scheduler is at this address")
    add("--overwrite", action="store_true", help="replace OUT if it exists")
    options.add_overrides(parser)


def run(arguments: argparse.Namespace) -> None:
    from spikelet.io.recipe_file import load_recipe
    from spikelet.survey.run import run_survey

    if arguments.recipe is None and arguments.method is None:
        raise WrongCall("Give --method NAME or --recipe FILE.")
    if arguments.recipe is not None and (arguments.method or arguments.set or arguments.wavelet):
        raise WrongCall("A recipe holds the method, its settings and the wavelet. Give --recipe or those, not both.")
    for out in (arguments.output, arguments.std):
        refuse_as_output(out, arguments.recipe, *recipe_options.files_named(arguments))
    if arguments.recipe is None:
        method = recipe_options.method_from(arguments)
        note(*recipe_options.idle_options(method, arguments))
        survey = options.open_survey(arguments.inputs, arguments)
        recipe = recipe_options.recipe_from(arguments, method, survey)
    else:
        recipe, notes = load_recipe(arguments.recipe, arguments.inputs[0])
        note(*notes)
        recipe = recipe_options.with_band_and_horizons(recipe, arguments)
        survey = options.open_survey(arguments.inputs, arguments)
    try:
        with progress("Deconvolving") as monitor:
            report = run_survey(
                survey,
                recipe,
                arguments.output,
                std=arguments.std,
                workers=arguments.workers,
                scheduler=arguments.scheduler,
                overwrite=arguments.overwrite,
                monitor=monitor,
                on_note=note,
            )
    except KeyboardInterrupt as stop:
        stop.add_note("Finished blocks are kept, and the same command resumes.")
        raise
    for path in report.outputs:
        print(printable(f"Wrote {path}: {report.traces:,} traces, {report.recipe.method.describe()}"))
