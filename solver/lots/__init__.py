"""Lot scheduling: which team makes each lot, and in what order."""
