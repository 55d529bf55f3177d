"""The stages of a study, their order and their keys. It holds no economics."""

from ldes_model.study import adequacy_stages, dispatch_stage, foresight_stages, risk_stages, stages

# Importing them declares their stages.
__all__ = ["adequacy_stages", "dispatch_stage", "foresight_stages", "risk_stages", "stages"]
