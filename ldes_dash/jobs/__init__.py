"""The queue of solves, and the processes that work it."""
