"""Bring the catalogues in line with the source: `python -m scripts.translations`.

New messages are added with no translation, and those that are gone are dropped.
"""

import io
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from babel.messages.pofile import read_po, write_po
from django.utils.translation.template import templatize

from config.cli.offline import use_django_without_a_database

ROOT = Path(__file__).resolve().parent.parent
LOCALES = {"pt_BR": "Brazilian Portuguese", "es": "Spanish"}

_HEADER = """# {name}. These translations are model-written.
msgid ""
msgstr ""
"Language: {locale}\\n"
"MIME-Version: 1.0\\n"
"Content-Type: text/plain; charset=UTF-8\\n"
"Plural-Forms: nplurals=2; plural=(n != 1);\\n"

"""

Key = tuple[str | tuple[str, ...], str | None]  # a message or its two forms, and its context

_KEYWORDS = DEFAULT_KEYWORDS | {
    "gettext_lazy": None,
    "gettext_noop": None,
    "pgettext_lazy": DEFAULT_KEYWORDS["pgettext"],
}


def messages() -> list[Key]:
    """In the order of the source."""
    return list(dict.fromkeys(key for source in _sources() for key in _messages_in(source)))


def path_of(locale: str) -> Path:
    return ROOT / "locale" / locale / "LC_MESSAGES" / "django.po"


def catalogue(locale: str) -> Catalog:
    with path_of(locale).open("rb") as file:
        return read_po(file)


def update(locale: str) -> int:
    """Returns how many messages lack a translation."""
    old = catalogue(locale)
    new = Catalog(old.locale, fuzzy=False)
    new.mime_headers = old.mime_headers
    for message, context in messages():
        known = old.get(message, context)
        new.add(message, known.string if known else None, context=context)
    with path_of(locale).open("wb") as file:
        file.write(_HEADER.format(name=LOCALES[locale], locale=locale).encode())
        write_po(file, new, width=100, no_location=True, omit_header=True)
    return sum(not all([e.string] if isinstance(e.string, str) else e.string or [""]) for e in new)


def _sources() -> Iterator[str]:
    for folder in ("planning", "solver", "ergonomics"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            if "migrations" not in path.parts:
                yield path.read_text(encoding="utf-8")
    for path in sorted((ROOT / "templates").rglob("*.html")):
        lines = templatize(path.read_text(encoding="utf-8")).splitlines()
        yield "\n".join(line.strip() for line in lines)


def _messages_in(source: str) -> Iterator[Key]:
    for _line, message, _comments, context in extract(
        "python", io.BytesIO(source.encode()), _KEYWORDS
    ):
        yield message, context


if __name__ == "__main__":
    use_django_without_a_database()
    for each in LOCALES:
        print(f"{each}: {update(each)} to translate")
