"""Whichever database runs these, the answers are the same."""

import random
import sqlite3
import sys
import unicodedata
from contextlib import closing

import pytest

from memos.models import SearchEntry
from memos.search_words import phrases_in, stems_in
from memos.store.queries.search import Search, matching
from memos.store.rebuild import rebuild_derived
from tests.support.actions import published
from tests.support.values import memo

pytestmark = pytest.mark.django_db


def index(*texts):
    entries = (SearchEntry(sort_key=at, memo_id=at, body=text) for at, text in enumerate(texts))
    SearchEntry.objects.bulk_create(entries)


def found(q):
    return set(SearchEntry.objects.filter(body__matches=q).values_list("pk", flat=True))


@pytest.mark.parametrize(
    ("q", "hit", "miss"),
    [
        ("Credit", "Crédit Agricole", "Creditor"),
        ("CRÉDIT", "credit", "crédo"),
        ("Cre\u0301dit", "Crédit", "Cre dit"),
        ("credit", "Cre\u0301dit", "Cre dit"),
        ("Orsted", "Ørsted", "rsted"),
        ("strasse", "Straße", "strase"),
        ("final oeuvre", "ﬁnal Œuvre", "nal uvre"),
        ("istanbul", "İSTANBUL", "stanbul"),
        ("acme", "Acme™", "acmetm"),
        ("A&T", "A&T Bank", "T and A"),
        ("AT&T", "AT&T Inc.", "at the T"),
        ("Chevron’s", "Chevron", "Noble's"),
        ("Chevron's, merger", "Chevron merger", "Noble's merger"),
        ('"Chevron\'s own"', "Chevron's own", "Chevron own"),
        ("splits", "splitting", "splinter"),
        ("possibly", "possible", "possess"),
        ("the", "The end", "then"),
        ('"to be or not"', "To be, or not", "to be and not"),
        ('"cash in lieu"', "cash-in-lieu", "cash for lieu"),
        ("1.5", "1.5 shares", "5.1 or 15"),
        ("1,000", "$1,000.00", "1 of 000"),
        ("1½", "1 1/2", "112"),
        ("BRK.B", "BRK/B", "BRK.A B"),
        ("spin-off", "Spin off", "off spin"),
        ("theocc.com", "https://www.theocc.com/a?b=1", "theocc.org com"),
        ("desk", "desk@example.com", "helpdesk@example.com"),
        ("snake", "snake_case", "snakecase"),
        ("ГАЗПРОМ", "Газпром", "Газ"),
        ("ΟΔΟΣ", "οδός", "οδο"),
        ("東京", "東京 (Tokyo)", "京都"),
        ("a丸ing", "a丸ing", "a"),
        ("o'k\\ 100%\0 a|b:*", "o'k 100 a b", "ok 100 a b"),
        ("NEAR OR -not", "near or not", "near or"),
    ],
)
def test_a_query_finds_one_text_and_not_another(q, hit, miss):
    index(hit, miss)
    assert found(q) == {0}


@pytest.mark.parametrize("q", ["", "*", '""', "_", "\u0301", "\ud800", "\uff9e"])
def test_a_query_with_no_word_finds_nothing(q):
    index("", "* _ word")
    assert found(q) == set()


@pytest.mark.parametrize(
    "filler",
    ["last words " * 20_000, " ".join(map(str, range(200_000))), "x" * 40_000, "뷁" * 3_000],
    ids=["many positions", "over a megabyte", "a long word", "a wide word"],
)
def test_a_long_text_is_searched_to_its_end(filler):
    index(f"{filler} the last of the words", "the words of the last")
    assert found('"last of the words"') == {0}
    assert found('"words of the last"') == {1}
    assert found("absent") == set()


def test_every_letter_has_stems_that_need_no_quoting():
    letters = (chr(code) for code in range(sys.maxunicode + 1))
    changing = [each for each in letters if unicodedata.decomposition(each) or each.isupper()]
    stems = stems_in(" ".join(changing))
    assert all(stem.isalnum() for stem in stems)


def random_cases(vocabulary):
    rng = random.Random(1)

    def text(most, gaps):
        words = rng.choices(vocabulary.split(), k=rng.randint(1, most))
        return "".join(rng.choice([word, word.upper()]) + rng.choice(gaps) for word in words)

    texts = [text(40, [*"    .,-/_&@'\n", "™ ", "://"]) for _ in range(60)]
    queries = [rng.choice(["{}", '"{}"']).format(text(3, "   .-&_'\"*\\")) for _ in range(300)]
    return texts, queries


ENGLISH = "a t the of not or vote votes voting possible possibly ies crédit credit 1 5 000 газ 東京"


def test_the_database_agrees_with_a_plain_scan():
    texts, queries = random_cases(f"{ENGLISH} cre\u0301dit ﬁnal final ½ Straße οδός 한국 हिन्दी ﷺ")
    index(*texts)
    stems = [stems_in(text) for text in texts]

    def holds(words, phrase):
        return any(words[at : at + len(phrase)] == phrase for at in range(len(words)))

    answers = []
    for q in queries:
        phrases = [stems_in(phrase) for phrase in phrases_in(q)]
        answers.append({at for at, own in enumerate(stems) if all(holds(own, p) for p in phrases)})
        assert found(q) == answers[-1], q
    assert 100 < sum(map(bool, answers)) < len(queries)


def test_it_finds_what_the_first_release_found_on_sqlite():
    texts, queries = random_cases(ENGLISH)
    index(*texts)
    with closing(sqlite3.connect(":memory:")) as old:
        old.execute("CREATE VIRTUAL TABLE entry USING fts5(body, tokenize = 'porter unicode61')")
        old.executemany("INSERT INTO entry (rowid, body) VALUES (?, ?)", enumerate(texts))
        for q in queries:
            words = " ".join(f'"{phrase}"' for phrase in phrases_in(q))
            rows = old.execute("SELECT rowid FROM entry(?)", [words])
            assert found(q) == {at for (at,) in rows}, q


@pytest.mark.parametrize("q", ["societe", "Géné", "nerale"])
def test_part_of_a_name_is_found_without_its_accents(q):
    row = published(memo(1, "2021-02-01", issuer="Socie\u0301te\u0301 Générale"))
    assert list(matching(Search(q=q))) == [row]


def test_wrong_stems_are_mended():
    row = published(memo(1, "2021-02-01", subject="A vote"))
    SearchEntry.objects.update(stems=" other ")
    assert rebuild_derived()["search entries"] == 1
    assert list(matching(Search(q="votes"))) == [row]
