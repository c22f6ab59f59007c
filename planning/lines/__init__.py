"""Line balancing: its tables, stored data, pages and API."""
