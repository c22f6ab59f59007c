"""Absences and swaps: the changes to every published plan that they touch, published together."""
