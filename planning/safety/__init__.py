"""Exposure over time, from published plans: a worker's page, and the report for the safety file."""
