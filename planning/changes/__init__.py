"""The log of who changed what, when, and from what to what."""
