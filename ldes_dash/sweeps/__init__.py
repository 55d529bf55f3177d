"""Parameter sweeps: many scenarios solved at once, on this machine or on a Dask cluster."""
