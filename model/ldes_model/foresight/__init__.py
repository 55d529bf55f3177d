"""Limited foresight: the dispatch of a fixed mix on a rolling horizon, with water values for stored energy.

Start at `operation.py`. docs/method.md describes the policy, and docs/solver.md the solver of each window.
"""
