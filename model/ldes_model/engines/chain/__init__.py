"""The chain engine: a primal-dual interior-point method whose time and memory are linear in the number of intervals.

docs/solver.md derives its equations, and maps their symbols to the names used here.
"""
