"""Staff who finalize, and a visitor who reads, over HTTP."""

import datetime as dt
import re
import time
from collections import Counter
from contextlib import closing
from dataclasses import dataclass
from decimal import Decimal
from http.client import HTTPConnection, HTTPException
from itertools import cycle, product
from string import ascii_uppercase
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth.models import User
from django.test import Client

from adjustments.terms import Kind
from benchmarks.drill.site import HOST, Site
from memos.made_up.parts import Company, made_up_memo
from memos.workflow.drafting.drafts import create_draft
from memos.workflow.publishing import publish

EFFECTIVE, FIXED = dt.date(2021, 3, 1), dt.date(2021, 3, 10)
FIRST_NUMBER = 80001
_CSRF = "d" * 32


@dataclass(frozen=True)
class Fraction:
    """Half a share, left by a split of 1 for 8, and the cash that it should become."""

    ticker: str
    cash: Decimal

    @property
    def root(self) -> str:
        return f"{self.ticker}1"


def pending_fractions(count: int) -> list[Fraction]:
    tickers = ("Z" + "".join(letters) for letters in product(ascii_uppercase, repeat=3))
    found = [Fraction(next(tickers), Decimal(1000 + n) / 100) for n in range(count)]
    for number, each in enumerate(found, FIRST_NUMBER):
        company = Company(each.ticker, f"{each.ticker.title()} Works, Inc.")
        value = made_up_memo(number, company, Kind.REVERSE_SPLIT, "1 for 8", EFFECTIVE, EFFECTIVE)
        publish(create_draft(value, None), None)
    return found


def fetch(
    port: int, path: str, form: dict[str, str] | None = None, cookie: str = ""
) -> tuple[int, str]:
    """The status is 0 where there was no answer."""
    headers = {"Cookie": cookie, "Content-Type": "application/x-www-form-urlencoded"}
    with closing(HTTPConnection(HOST, port, timeout=240)) as client:
        try:
            client.request("POST" if form else "GET", path, urlencode(form or {}) or None, headers)
            response = client.getresponse()
            return response.status, response.read().decode()
        except (OSError, HTTPException):
            return 0, ""


class Staff:
    def __init__(self, site: Site) -> None:
        client = Client()
        client.force_login(User.objects.create_superuser("drill"))
        session = client.cookies[settings.SESSION_COOKIE_NAME]
        self.cookie = f"{session.key}={session.value}; {settings.CSRF_COOKIE_NAME}={_CSRF}"
        self.site = site
        self.statuses: list[int] = []

    def finalize(self, fraction: Fraction, port: int) -> None:
        """Preview and confirm, and start again after an error page, as a person would."""
        path = f"/admin/memos/pendingcashinlieu/{fraction.root}/"
        form = {f"price.{fraction.ticker}": str(2 * fraction.cash), "date": str(FIXED)}
        form["csrfmiddlewaretoken"] = _CSRF

        def recorded() -> bool:
            status, page = fetch(port, path, form, self.cookie)
            if shown := re.search(r'name="shown" value="(\w+)"', page):
                confirmed = form | {"action": "confirm", "shown": shown[1]}
                status, _ = fetch(port, path, confirmed, self.cookie)
            self.statuses.append(status)
            return status == 302

        self.site.wait_for(recorded, f"{fraction.root} to be finalized")


def browse(site: Site, root: str) -> Counter[tuple[bool, bool]]:
    """Until the site stops. Counts by whether Redis was down, and whether the page came."""
    paths = ["/", f"/memos/{FIRST_NUMBER}/", f"/symbols/{root}/", f"/api/v1/terms/{root}/"]
    seen: Counter[tuple[bool, bool]] = Counter()
    for path, port in cycle(product([*paths, f"/symbols/{root}/feed.atom"], site.ports)):
        down, started = site.broker_down, time.monotonic()
        status, _ = fetch(port, path)
        if site.supervisor.stopping:
            break
        seen[down, status == 200] += 1
        site.pages += 1
        if status != 200:
            print(f"  {path} gave {status} after {time.monotonic() - started:.2f} s", flush=True)
        time.sleep(0.1)
    return seen
