"""Failures of the machine under a command, each as one line. It must load without Django."""

import errno
from collections.abc import Iterator

from occsite.data_folder import data_folder

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_READ_ONLY = (errno.EROFS, errno.EACCES, errno.EPERM)


def first_line(problem: BaseException) -> str:
    return str(problem).strip().partition("\n")[0]


def of_files(problem: OSError) -> str:
    """The line for a file that could not be read or written."""
    where = problem.filename or f"The folder {data_folder()}, a temporary file or the output"
    if problem.errno in _FULL:
        return f"The disk is full. {where} could not be written: {problem.strerror}."
    if problem.errno in _READ_ONLY:
        return f"{where} is read-only, or this user may not use it: {problem.strerror}."
    return str(problem)


def of_database(problem: BaseException) -> str:
    """The line for a database that could not be used."""
    # Tidying up after SQLite's own error may fail too, and hide it.
    cause = next((each for each in _chain(problem) if hasattr(each, "sqlite_errorname")), problem)
    code, said = getattr(cause, "sqlite_errorname", ""), first_line(cause)
    if code.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        return f"The disk that holds {data_folder()} is full or failing: {said}."
    if code.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN")):
        return f"{data_folder()} is read-only, or this user may not write there: {said}."
    return f"The database cannot be used: {said}"


def _chain(problem: BaseException) -> Iterator[BaseException]:
    """The errors that led to this one, earliest first."""
    if problem.__context__:
        yield from _chain(problem.__context__)
    yield problem
