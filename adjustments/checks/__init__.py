"""Everything that must hold within one memo, however it came in."""

from adjustments.checks.arithmetic import check_cash_in_lieu, check_printed, check_strikes
from adjustments.checks.dates import check_dates
from adjustments.checks.directives import check_directives
from adjustments.checks.shape import check_header, check_series
from adjustments.findings import Finding
from adjustments.terms import Memo


def check(memo: Memo) -> list[Finding]:
    """Every problem found, not only the first."""
    findings = [*check_header(memo), *check_dates(memo), *check_cash_in_lieu(memo)]
    findings += check_directives(memo)
    for index, series in enumerate(memo.series):
        at = f"series.{index}"
        findings += check_series(memo, series, at)
        findings += check_printed(series, at)
        findings += check_strikes(series, at)
    return findings
