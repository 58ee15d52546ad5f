"""What must be true after the drill."""

import datetime as dt
import json
import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

import standardwebhooks

from benchmarks.drill.people import Fraction
from memos.models import Memo
from tests.alerts.receivers import Call, Mailbox, Receiver


class Report:
    passed = True

    def figure(self, name: str, value: object) -> None:
        print(f"  {name:<44} {value}", flush=True)

    def check(self, name: str, found: object, wanted: object) -> None:
        self.passed &= found == wanted
        self.figure(name, f"{found}  ok" if found == wanted else f"{found}  WANTED {wanted}")


def check_notices(report: Report, fractions: Sequence[Fraction]) -> set[str]:
    """Returns their references."""
    rows = Memo.objects.filter(generated=True)
    report.check("notices, drafts included", rows.count(), len(fractions))
    notices = [json.loads(each) for each in rows.published().values_list("document", flat=True)]
    paid = {
        (series["symbol"], Decimal(leg["amount"]))
        for notice in notices
        for series in notice["series"]
        for leg in series["legs"]
        if leg["kind"] == "cash"
    }
    right = sum((each.root, each.cash) in paid for each in fractions)
    report.check("series with the right cash", right, len(fractions))
    return {notice["ref"] for notice in notices}


def _signed(call: Call, secret: str) -> bool:
    # Not the library's `verify`, which refuses a message that is five minutes old.
    sent = dt.datetime.fromtimestamp(int(call.headers["webhook-timestamp"]), dt.UTC)
    signature = standardwebhooks.Webhook(secret).sign(call.id, sent, call.body)
    return signature == str(call.headers["webhook-signature"])


def check_deliveries(
    report: Report, refs: set[str], mailbox: Mailbox, receiver: Receiver, secret: str
) -> None:
    calls = [call for call in receiver.calls if _signed(call, secret)]
    arrivals = {
        "webhook": [(call.json["data"]["memo"]["ref"], call.id) for call in calls],
        "mail": [
            (re.findall(r"/memos/([\w-]+)/", mail.get_content())[0], str(mail["Message-ID"]))
            for mail in mailbox.mails
        ],
    }
    for way, found in arrivals.items():
        ids = defaultdict(set)
        for ref, message_id in found:
            ids[ref].add(message_id)
        stable = {min(ids[ref]) for ref in refs if len(ids[ref]) == 1}
        report.check(f"notices sent by {way} under one id each", len(stable), len(refs))
        report.figure(f"repeats by {way}", len(found) - len(set(found)))
