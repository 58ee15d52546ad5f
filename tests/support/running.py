"""How a run is shared among workers, and which skips it puts up with."""

import gc
import os

import pytest
from random_order.config import Config as RandomOrder

# Tests that share one of these go to one worker, so that it is made once.
SHARED_FIXTURES = ("demo_url", "running_site", "source")
OWN_SITE = {"site", "migrated_site", "migrated"}


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, as a test of a whole site often waits.

    Many more sites at once would use up a stock PostgreSQL's connections.
    """
    return min((os.cpu_count() or 1) + 1, 4)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """The longest go first, so that the workers finish together."""
    rank = {}
    for item in items:
        shared = next((name for name in SHARED_FIXTURES if name in item.fixturenames), "")
        if shared:
            item.add_marker(pytest.mark.xdist_group(shared))
        if shared or OWN_SITE.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        rank[item] = (not item.get_closest_marker("slow"), not shared, shared)
    result = yield
    if not RandomOrder(config).is_enabled:
        items.sort(key=rank.get)
    return result


def pytest_collection_finish():
    # Otherwise every full collection walks all that the tests import.
    gc.freeze()


def _fault_in_skip(reason):
    if reason in ("", "Skipped", "unconditional skip") or reason.startswith("condition: "):
        return "A skipped test must say why."
    if os.environ.get("CI") and ("not installed" in reason or "could not import" in reason):
        return f"In CI nothing may be missing: {reason}"
    return None


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _judged((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _judged((yield))


def _judged(report):
    if report.skipped and not hasattr(report, "wasxfail"):
        _, _, reason = report.longrepr
        if fault := _fault_in_skip(reason.removeprefix("Skipped: ")):
            report.outcome, report.longrepr = "failed", fault
    return report
