"""Job rotation: its tables, stored data, pages and API."""
