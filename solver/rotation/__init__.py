"""Job rotation: a shift for each worker, and a post in every interval."""
