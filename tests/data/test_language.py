"""Texts and dates in another language."""

import datetime
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from data.differences import case_differences
from data.language import catalogues
from data.language.catalogues import closest, phrasebook
from data.language.dates import date_text
from data.language.speaking import deferred, speaking, tr, tr_count, translate
from solver.words import joined, listing, say
from tests.support import with_settings
from tests.thai import thai
from tests.worked_week import worked_case

POLISH = """
msgid ""
msgstr ""
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\\n"

msgid "{count} hen"
msgid_plural "{count} hens"
msgstr[0] "{count} kura"
msgstr[1] "{count} kury"
msgstr[2] "{count} kur"

msgid "Hello, {name}."
msgstr "Witaj, {imie}."

#, fuzzy
msgid "Unsure"
msgstr "Niepewne"
"""


@pytest.fixture
def polish(tmp_path, monkeypatch):
    (tmp_path / "pl.po").write_text(POLISH, encoding="utf-8")
    monkeypatch.setattr(catalogues, "FOLDER", tmp_path)
    with speaking("pl"):
        yield
    phrasebook.cache_clear()


def test_a_third_language_needs_only_a_catalogue(polish):
    assert [tr_count("{count} hen", "{count} hens", count) for count in (1, 3, 5)] == ["1 kura", "3 kury", "5 kur"]
    assert "21 gru 2026" in date_text(datetime.date(2026, 12, 21))


def test_a_missing_doubtful_or_faulty_translation_gives_english(polish):
    assert tr_count("{count} egg", "{count} eggs", 2) == "2 eggs"
    assert (tr("Unsure"), tr("Hello, {name}.", name="Ola")) == ("Unsure", "Hello, Ola.")


def test_texts_within_texts_and_errors_are_translated_and_a_users_words_are_not():
    text = joined([listing(["{x}", say("Day {day}", day=2)]), "Language"], "; ")
    with speaking("th"):
        assert translate(text) == translate(ValueError(text)) == "{x} และ วันที่ 2; Language"
    assert translate(text) == text == "{x} and Day 2; Language"


def test_thai_dates_have_buddhist_years():
    leap = datetime.date(2028, 2, 29)  # 2571 is no leap year by the Gregorian rule
    assert (date_text(leap), date_text(leap, year=False)) == ("Tue 29 Feb 2028", "Tue 29 Feb")
    with speaking("th"):
        assert date_text(leap).endswith(" 29 ก.พ. 2571")
        assert translate(say("{date}", date=leap)) == date_text(leap)
        assert translate(say("{date:%d %b}", date=leap)).endswith(" 29 ก.พ.")


def test_two_threads_speak_two_languages_at_once():
    both_speaking = threading.Barrier(2)

    def read():
        both_speaking.wait()
        return tr("Language")

    with speaking("th"):
        thai = deferred(read)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda work: work(), [thai, deferred(read)])) == ["ภาษา", "Language"]


@pytest.mark.parametrize(
    ("wanted", "code"), [([None, "th-TH"], "th"), (["en", "th"], "en"), (["../x", "de-DE"], "en"), ([], "en")]
)
def test_the_closest_language_is_chosen(wanted, code):
    assert closest(wanted) == code


def test_the_differences_of_two_cases_have_thai_words_and_dates():
    old = worked_case()
    new = with_settings(old, start_date=datetime.date(2027, 1, 4), wash_at="depot", shuttle=True)
    assert [after for _, _, after in case_differences(old, new)] == ["2027-01-04", "depot", "yes"]
    assert [thai(after) for _, _, after in case_differences(old, new)] == ["จันทร์ 4 ม.ค. 2570", "อู่", "ใช่"]
