"""Serial numba loops. Import these inside the function that calls them, so that start-up does not load numba."""

import atexit
import os
import shutil
import tempfile

import numba


def _find_a_cache() -> None:
    """numba caches beside the source or else in the home folder, and refuses to run where it can write to neither."""
    try:
        numba.njit(cache=True)(_find_a_cache)  # looks for a place, and compiles nothing
    except RuntimeError:
        os.environ["NUMBA_CACHE_DIR"] = folder = tempfile.mkdtemp(prefix="spikelet-kernels-")
        numba.config.reload_config()
        atexit.register(shutil.rmtree, folder, ignore_errors=True)


_find_a_cache()
