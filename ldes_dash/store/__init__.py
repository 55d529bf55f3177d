"""Data sets and results on disk, found by content key."""
