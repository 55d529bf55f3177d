"""The dashboard's charts: one module for each topic, and `catalogue`, which lists them.

Most chart functions take a study's `Result`, or one for each value of a setting, and the display options. They return
a `Card`: a title that states the finding, a caption, a figure or a table, and the rows of its CSV download.

"The selected storage" is the storage technology that the charts show (the `follow_store` setting, and `long_store`
in a result). "The optimal mix" is what is built with no price cap (the `eom_voll` run).
"""
