import flask
import numpy as np
import pytest

from dashboard.language import current, number, render, separators, speaking, tr
from solver.messages import Message, say


@pytest.mark.parametrize(
    ("value", "spec", "english", "turkish"),
    [
        (482571, ",.0f", "482,571", "482.571"),
        (np.float32(1234.5), ",.2f", "1,234.50", "1.234,50"),
        (0.123, ".1%", "12.3%", "%12,3"),
        (-0.04, "+.0%", "-4%", "-%4"),
    ],
)
def test_numbers_follow_the_language(value, spec, english, turkish):
    assert number(value, spec) == english
    with speaking("tr"):
        assert number(value, spec) == turkish
        assert separators() == ",."


def test_a_stored_message_is_translated_when_it_is_shown():
    stored = say("1 dot = {count:,} people", count=2000).to_dict()
    with speaking("tr"):
        assert render(Message.from_dict(stored)) == "1 nokta = 2.000 kişi"


def test_names_and_unknown_templates_stay_as_they_are():
    with speaking("tr"):
        assert (
            tr("From an older release: {name}", name="St. {Mary}, 1.5")
            == "From an older release: St. {Mary}, 1.5"
        )


@pytest.mark.parametrize(
    ("query", "accepted", "language"),
    [
        ("", "", "en"),
        ("", "de, tr-TR;q=0.8, en;q=0.5", "tr"),
        ("lang=en", "tr", "en"),
        ("lang=xx", "de", "en"),
    ],
)
def test_the_link_comes_before_the_browsers_preference(query, accepted, language):
    with flask.Flask(__name__).test_request_context(f"/?{query}", headers={"Accept-Language": accepted}):
        assert current() == language
