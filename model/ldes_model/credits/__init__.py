"""Capacity accreditation: marginal units' rents and EUE reductions, net CONE, and the credit curves a market uses."""
