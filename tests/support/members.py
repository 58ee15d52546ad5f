"""What the tests of the API, the pages and the members' tools share."""

import csv
import io

import pypdfium2
import pytest
from django.test import Client
from lxml import html

from memos.api.models import Token
from memos.web import rate_limits
from tests.support.actions import published
from tests.support.values import memo, series


@pytest.fixture(autouse=True)
def fresh_site(db):
    rate_limits.forget()


def adjusted(number, move, deliverable, effective, symbol_date=None, **more):
    return published(
        memo(number, effective, series(move, deliverable, effective, symbol_date, **more))
    )


def with_token(user):
    return Client(headers={"Authorization": f"Bearer {Token.issue(user, 'test')[1]}"})


def body(response):
    return response.getvalue().decode("utf-8-sig")


def csv_rows(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def pdf_text(response):
    with pypdfium2.PdfDocument(response.content) as pages:
        return " ".join(
            word for page in pages for word in page.get_textpage().get_text_bounded().split()
        )


def words(response):
    """A page's text, as it reads."""
    return " ".join(html.fromstring(response.text).text_content().split())
