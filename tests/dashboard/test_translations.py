"""No text that a user can see lacks its Turkish."""

import ast
from collections import defaultdict
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.pofile import read_po

import dashboard
import solver
from dashboard.language import LANGUAGES, LOCALES, catalogue

SOURCES = [path for package in (dashboard, solver) for path in Path(package.__file__).parent.rglob("*.py")]
TRANSLATED = [language for language in LANGUAGES if language != "en"]


@pytest.fixture(scope="module")
def calls():
    """The first argument of every call of tr or say, with the place where it stands."""
    return [
        (f"{path.parent.name}/{path.name}:{node.lineno}", node.args[0])
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", getattr(node.func, "attr", "")) in ("tr", "say")
    ]


@pytest.fixture(scope="module")
def texts(calls):
    return {text.value: place for place, text in calls if isinstance(text, ast.Constant)}


def placeholders(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None}


def fail_with(faults):
    assert not faults, "\n" + "\n".join(sorted(faults))


def test_every_text_is_a_literal_that_can_be_found(calls):
    fail_with([place for place, text in calls if not isinstance(text, ast.Constant)])


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_text_is_translated(texts, language):
    fail_with([f"{place} {text!r}" for text, place in texts.items() if text not in catalogue(language)])


@pytest.mark.parametrize("language", TRANSLATED)
def test_no_translation_is_left_over(texts, language):
    fail_with([repr(text) for text in catalogue(language) if text not in texts])


@pytest.mark.parametrize("language", TRANSLATED)
def test_translations_keep_their_placeholders(language):
    pairs = catalogue(language).items()
    fail_with([text for text, translation in pairs if placeholders(text) != placeholders(translation)])


@pytest.mark.parametrize("language", TRANSLATED)
def test_catalogues_agree_on_a_text_that_they_share(language):
    versions = defaultdict(dict)
    for path in (LOCALES / language).glob("*.po"):
        with path.open("rb") as file:
            for text in read_po(file):
                versions[text.id][text.string] = path.name
    fail_with([f"{text!r}: {files}" for text, files in versions.items() if text and len(files) > 1])
