"""The adequacy study: an hourly Monte Carlo simulation of a fixed fleet, and de-rating at a reliability standard."""
