"""One person's data: exporting it for them, and erasing it."""
