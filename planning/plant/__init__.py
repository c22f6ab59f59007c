"""The model of the plant that every planner shares: areas, shifts and people."""
