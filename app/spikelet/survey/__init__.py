"""Whole-file runs, in blocks."""
