"""Serial numba loops. Import these inside the function that calls them, so that start-up does not load numba."""
