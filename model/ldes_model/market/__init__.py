"""The market designs, accreditation, and the study that orders them."""
