"""Reads weather and demand from files, as publishers ship them and as people save them."""
