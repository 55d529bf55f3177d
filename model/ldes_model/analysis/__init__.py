"""Solutions in, figures and tidy tables out."""
