"""A released import path of `read_weather`, which now lives in `ldes_model.importers.reader`."""

from ldes_model.importers.reader import read_weather

__all__ = ["read_weather"]
