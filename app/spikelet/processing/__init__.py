"""Runs a method on sections."""
