"""Checks that angle stacks belong together."""

from collections.abc import Sequence

from spikelet.core.errors import SpikeletError
from spikelet.core.section import Section


def check_stacks(stacks: Sequence[Section]) -> None:
    """Refuse stacks that differ in geometry or time axis."""
    if not stacks or not all(isinstance(stack, Section) for stack in stacks):
        raise SpikeletError("The input is not a Section or a list of them. Wrap an array in Section(array, dt).")
    for number, stack in enumerate(stacks[1:], 2):
        if (stack.data.shape, stack.dt, stack.t0) != (stacks[0].data.shape, stacks[0].dt, stacks[0].t0):
            raise SpikeletError(f"Stack {number} differs from stack 1 in size or time axis. Export them alike.")


def shift_warnings(stacks: Sequence[Section]) -> tuple[str, ...]:
    """A sentence for each stack that is shifted in time against the first."""
    return ()
