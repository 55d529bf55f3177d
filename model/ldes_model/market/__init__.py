"""The market designs: what each builds, and what comes of it."""
