"""Backing a plant up, restoring it, and bringing its database up to date."""
