"""Reshapes tables into tidy ones, with a row for each time and a column for each series.

Each layout is a function from a table to the tidy tables that it stands for. A table of another shape is returned
unchanged. `pipeline.py` applies them in order.
"""
