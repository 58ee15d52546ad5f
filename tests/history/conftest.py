from tests.support.members import fresh_site  # noqa: F401
