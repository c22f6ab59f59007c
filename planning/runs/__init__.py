"""Solves that run outside the request. The run's database row is the truth about each."""
