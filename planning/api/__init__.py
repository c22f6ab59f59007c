"""The REST API's plumbing and routes. Each subject keeps its own endpoints in its `api.py`."""
