"""What a marginal unit is worth: its rents, its cut in unserved energy, and the curves that a market uses."""
