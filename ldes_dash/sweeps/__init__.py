"""Many scenarios at once, here or on a cluster."""
