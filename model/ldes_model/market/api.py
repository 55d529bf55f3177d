"""A released import path for `run_study` and `compare_studies`, which are defined in `ldes_model.study.api`."""

from ldes_model.study.api import compare_studies, run_study

__all__ = ["compare_studies", "run_study"]
