"""Keeps a released import path working. The functions are in `ldes_model.study.api`."""

from ldes_model.study.api import compare_studies, run_study

__all__ = ["compare_studies", "run_study"]
