"""The stages of a study, their order and their keys. It holds no economics."""

from ldes_model.study import dispatch_stage, foresight_stages, risk_stages, stages

__all__ = ["dispatch_stage", "foresight_stages", "risk_stages", "stages"]  # importing them declares their stages
