import re

import pytest

from rig.programs import ROOT
from scripts import translations

PLACEHOLDER = re.compile(r"%%|%\(\w+\)[+.\d]*[a-z]|%")
MARKUP = re.compile(
    r"{% block(translate| layout).*?{% endblock(translate)? %}"
    r"|{%.*?%}|{{.*?}}|{#.*?#}|<code.*?</code>",
    re.DOTALL,
)
SHOWN_ATTRIBUTES = re.compile(r'\b(?:title|alt|aria-label|placeholder)="([^"]*)"')
# Names, units and file types, which read the same in every language.
SAME_EVERYWHERE = {"Ergoplan", "API", "OCRA", "EAWS", "RULA", "REBA", "kg", "min", "xlsx", "csv"}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


@pytest.fixture(scope="module")
def messages():
    return translations.messages()


@pytest.mark.parametrize("locale", translations.LOCALES)
def test_every_message_is_translated_and_none_is_left_over(locale, messages):
    """`python -m scripts.translations` adds the new ones to the catalogues."""
    entries = [each for each in translations.catalogue(locale) if each.id]
    done = {
        (each.id, each.context) for each in entries if all(forms(each.string)) and not each.fuzzy
    }
    assert set(messages) - done == set()
    assert {(each.id, each.context) for each in entries} - set(messages) == set()


@pytest.mark.parametrize("locale", translations.LOCALES)
def test_a_translation_keeps_its_placeholders(locale):
    for entry in (each for each in translations.catalogue(locale) if each.id):
        for english, translated in zip(forms(entry.id), forms(entry.string), strict=True):
            assert sorted(PLACEHOLDER.findall(translated)) == sorted(
                PLACEHOLDER.findall(english)
            ), english


def test_no_template_has_words_that_are_not_marked_for_translation():
    unmarked = {}
    for path in (ROOT / "templates").rglob("*.html"):
        html = MARKUP.sub(" ", path.read_text(encoding="utf-8"))
        text = " ".join([re.sub(r"<[^>]*>|&\w+;", " ", html), *SHOWN_ATTRIBUTES.findall(html)])
        if words := set(re.findall(r"[A-Za-z]{2,}", text)) - SAME_EVERYWHERE:
            unmarked[path.name] = words
    assert unmarked == {}
