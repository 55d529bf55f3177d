"""A built mix, run without knowing the weather."""
