"""Measures computed from a solution (cost, EUE, LOLE, revenues, CVaR), and tidy tables computed from a result."""
