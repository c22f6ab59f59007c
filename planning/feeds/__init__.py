"""Secret links that need no account: a worker's page and calendar, and an area's wall board."""
