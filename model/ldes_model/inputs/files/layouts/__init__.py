"""Each layout turns tables of one shape into tidy ones: a row for each time, and a column for each series.

A reader takes a table and gives the tables that it stands for, or the table itself if it has another shape.
"""
