"""Secret links that need no account: a worker's calendar, and an area's wall board."""
