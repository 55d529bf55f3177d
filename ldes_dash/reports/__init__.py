"""Documents made from results: the HTML report, the workbook, downloads and the validation page."""
