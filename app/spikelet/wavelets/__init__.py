"""Analytic, statistical and well-tie wavelets."""
