"""The market designs (energy-only, price-capped, and with a capacity market): what each builds, and its outcome."""
