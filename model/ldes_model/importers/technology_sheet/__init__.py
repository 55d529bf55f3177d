"""Imports technologies from a spreadsheet that has one row for each."""
