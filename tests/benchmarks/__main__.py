"""Runs the benchmarks: `python -m tests.benchmarks [NAME...]`. The exit status is 1 if a target is missed."""

import argparse
import importlib
import sys
from pathlib import Path


def main():
    known = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}; all by default")
    names = parser.parse_args().names or known
    if unknown := set(names) - set(known):
        parser.error(f"no benchmark is called {', '.join(sorted(unknown))}; choose from {', '.join(known)}")
    missed = 0
    for name in names:
        print(f"\n{name}")
        for row in importlib.import_module(f"tests.benchmarks.bench_{name}").run():
            bounds = [
                f"{sign} {bound:g}" for sign, bound in ((">=", row.at_least), ("<=", row.at_most)) if bound is not None
            ]
            verdict = "" if not bounds else "ok" if row.met else "MISSED"
            print(
                f"  {row.name:<58} {row.value:>9.4g} {row.unit:<9} {' '.join(bounds):<9} {verdict:<6} {row.detail}",
                flush=True,
            )
            missed += not row.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
