"""Measurements of speed and plan quality. Run them alone on the machine."""
