"""Shift rosters: who works when, at least cost and within the working-time rules."""
