"""Measurements of speed, memory and plan cost. Run `python -m benchmarks --help`."""
