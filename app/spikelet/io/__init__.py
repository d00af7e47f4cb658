"""Seismic, wavelet, well, horizon, recipe and project files."""
