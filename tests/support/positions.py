"""Short ways to convert a file of positions."""

import io

import openpyxl

from memos.books.book import Book
from memos.positions.conversion import Conversion
from tests.support.values import day


def conversion(text, start="2021-01-01", end="2021-12-31", read_as=(), **columns):
    data = text.encode() if isinstance(text, str) else text
    return Conversion(data, day(start), day(end), columns, read_as)


def convert(*given, **more):
    """The new symbol and quantity, the memos and the problem of each row under the header."""
    return [cells[-4:] for _, cells in conversion(*given, **more)]


def outcomes(*given, **more):
    """Of each row that looks like an option: `symbol x quantity`, unpadded, or its problem."""
    rows = convert(*given, **more)
    return [
        problem or f"{new.replace(' ', '')} x {n}" for new, n, _, problem in rows if new or problem
    ]


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def booked(text, start="2021-01-01", end="2021-12-31", cost="", prices=None, read_as=()):
    """Each option's row of the result, by the names of its columns."""
    prices = prices.encode() if isinstance(prices, str) else prices
    names, *rows = Book(text.encode(), day(start), day(end), {}, read_as, cost, prices).lines()
    named = (dict(zip(names, row, strict=True)) for row in rows)
    return [row for row in named if row["new_symbol"] or row["problem"]]
