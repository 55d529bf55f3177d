"""Investors who mind risk: what they will pay for a stream of yearly revenues, and what is then built."""
