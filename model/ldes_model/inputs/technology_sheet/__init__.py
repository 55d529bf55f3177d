"""Reads technologies from a spreadsheet, with a row for each."""
