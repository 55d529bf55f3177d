"""The solvers (engines): each takes a market `Problem` and returns a `Solution`, which is then certified.

Start at `solve.py`. docs/solver.md describes the numerical method.
"""
