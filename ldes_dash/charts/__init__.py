"""One file of charts for each topic, and their catalogue."""
