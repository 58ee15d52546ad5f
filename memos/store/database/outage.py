"""Telling a database that is away from a query that is wrong."""

from django.db import InterfaceError, OperationalError

# PostgreSQL's codes for a failed connection, and for a server that is stopping or starting,
# and SQLite's for a file that is gone.
_AWAY = ("08", "57P", "SQLITE_CANTOPEN")
_UNDEFINED = ("42P01", "42703")
_NO_SUCH = ("no such table", "no such column", "has no column")


def is_outage(problem: BaseException | None) -> bool:
    """Django raises the same errors for a timeout, or for a table that SQLite lacks."""
    if not isinstance(problem, OperationalError):
        return isinstance(problem, InterfaceError)
    cause = problem.__cause__
    code = getattr(cause, "sqlstate", getattr(cause, "sqlite_errorname", ""))
    # psycopg has no code where the server said nothing.
    return code is None or code.startswith(_AWAY)


def lacks_table_or_column(problem: BaseException) -> bool:
    """Whether a query named a table or column that is not there. SQLite says so only in words."""
    code = getattr(problem.__cause__, "sqlstate", "")
    return code in _UNDEFINED or any(words in str(problem) for words in _NO_SUCH)
