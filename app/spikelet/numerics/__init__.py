"""Solvers and filters: arrays in, arrays out."""
