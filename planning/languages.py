"""The languages of the pages, and of the files that can be read. The first is the source's."""

LANGUAGES = [("en", "English"), ("pt-br", "Português (Brasil)"), ("es", "Español")]
