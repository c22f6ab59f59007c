"""Lot scheduling: its tables, stored data, pages and API."""
