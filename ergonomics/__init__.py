"""Ergonomic formulas. Nothing here knows about Django or a solver."""
