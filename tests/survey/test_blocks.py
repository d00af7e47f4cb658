import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from spikelet.survey.blocks import line_blocks, separate_blocks, tile_blocks
from spikelet.survey.sampling import spread_runs


@settings(max_examples=60)
@given(st.integers(1, 30), st.integers(1, 40), st.integers(1, 6), st.integers(1, 500), st.floats(0, 0.9))
def test_each_trace_is_kept_once_and_has_all_its_neighbours(rows, columns, reach, room, holes):
    rng = np.random.default_rng(0)
    grid = np.where(rng.random((rows, columns)) < holes, -1, rng.permutation(rows * columns).reshape(rows, columns))
    tiles = tile_blocks(grid, range(rows), range(columns), reach, 1, room)
    strips = [block for line in grid for block in line_blocks(line, range(columns), reach, 1, room)]
    for blocks, across in ((tiles, reach), (strips, 0), (separate_blocks(grid[grid >= 0], 1, room), None)):
        assert sorted(number for block in blocks for number in block.kept()[0]) == sorted(grid[grid >= 0])
        for block in blocks:
            assert block.cells.size <= max(room, (3 * reach) ** 2, 3 * reach * room**0.5)
            if across is not None:
                row, column = np.nonzero(np.isin(grid, block.kept()[0]))
                near = grid[max(0, row.min() - across) : row.max() + across + 1]
                near = near[:, max(0, column.min() - reach) : column.max() + reach + 1]
                assert np.isin(near[near >= 0], block.cells).all()


def test_blocks_do_not_grow_with_the_survey():
    for side in (400, 4000):
        grid = np.zeros((side, side), np.int8)
        assert max(one.cells.size for one in tile_blocks(grid, range(side), range(side), 20, 1500)) * 1500 <= 1 << 24
        assert max(one.cells.size for one in tile_blocks(grid, range(side), range(side), 50, 1500)) * 1500 <= 3 << 24


def test_the_sample_is_runs_of_neighbours_from_all_over():
    for shape in ((600, 800), (1, 100_000), (5000, 10)):
        grid = np.arange(np.prod(shape)).reshape(shape)
        runs = spread_runs(grid, 1536)
        chosen = np.concatenate(runs)
        assert 1500 < len(np.unique(chosen)) == len(chosen) < 1700
        assert all((np.diff(run) == 1).all() for run in runs)
        for place, size in zip(np.unravel_index(chosen, shape), shape, strict=True):
            assert np.ptp(place) >= 0.8 * (size - 1)
