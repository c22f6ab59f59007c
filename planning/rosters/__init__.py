"""Shift rosters: their tables, stored data, pages and API."""
