"""Reads demand and capacity factors from files and DataFrames, as publishers ship them and as people save them.

`importer.Importer` runs these steps in order:

1. `unpack` opens folders and archives, within the size limit.
2. `formats` and `frames` turn each file, sheet or DataFrame into a `Grid` of text cells.
3. `layouts` reshapes each grid to a row for each time and a column for each series.
4. `timing`, `undated` and `time_zone_inference` give each row its time in UTC.
5. `column_roles` and `column_picker` decide which column is which series, and `numbers` parses it.
6. `time_checks` tests the times against the values.
7. `hourly` resamples to hours, fills gaps, checks for `outliers` and keeps the whole years.

Where the data can be read in more than one way, a step raises a `Question`, which a field of `Choices` answers.
Throughout, "minutes" are times in minutes since 1970, and "notes" are sentences for the user on what was assumed.
"""
