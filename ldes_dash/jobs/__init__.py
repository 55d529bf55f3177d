"""The job queue, and the pool of worker processes that solve its jobs."""
