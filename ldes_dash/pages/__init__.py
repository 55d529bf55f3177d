"""Layout, and thin callbacks."""
