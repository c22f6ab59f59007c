"""Tables in and out of the files that people keep. Nothing here needs a database."""
