"""Measurements of speed, memory and robustness. Run them with `python -m benchmarks`."""
