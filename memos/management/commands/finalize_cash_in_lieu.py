from argparse import ArgumentParser
from decimal import Decimal
from typing import Any

from django import forms
from django.core.management.base import CommandError

from memos.inputs import FigureInput
from memos.management.base import StaffCommand
from memos.models import Memo
from memos.workflow.cash_in_lieu.notices import OddPrice, finalize


class Command(StaffCommand):
    help = "Record cash-in-lieu prices, or fix estimated cash. A worker then writes the notice."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        pairs: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "TICKER=PRICE"}
        parser.add_argument("root")
        parser.add_argument("--price", default=[], **pairs)
        parser.add_argument(
            "--cash", metavar="AMOUNT", help="for one contract, where it was estimated"
        )
        parser.add_argument("--date", required=True)
        parser.add_argument("--example", default=[], help="for the worked example", **pairs)
        parser.add_argument(
            "--memo", metavar="REF", help="whose fraction is meant, where two are of one ticker"
        )
        parser.add_argument("--corrects", metavar="REF", help="the notice whose price was wrong")
        parser.add_argument(
            "--confirm",
            default="",
            metavar="REASON",
            help="how you know that an odd price is right",
        )

    def handle(self, *, root: str, date: str, corrects: str | None, **options: Any) -> None:
        if not options["price"] and options["cash"] is None:
            raise CommandError("Give --price, --cash or both.")
        notice = Memo.objects.published().with_ref(corrects).first() if corrects else None
        if corrects and notice is None:
            raise CommandError(f"No published notice has the reference {corrects}.")
        try:
            row = finalize(
                root,
                _prices(options["price"]),
                _cleaned(forms.DateField(), date),
                self.actor(options["user"]),
                example_prices=_prices(options["example"]),
                corrects=notice,
                confirmation=options["confirm"],
                cash=_cleaned(FigureInput(required=False), options["cash"]),
                memo=options["memo"] and options["memo"].upper(),
            )
        except OddPrice as refusal:
            raise CommandError(f"{refusal} If it is right, say why with --confirm.") from None
        for warning in row.warnings:
            self.stderr.write(f"Warning: {warning}")
        self.stdout.write(f"{row}: {row.status}" + (f", as {row.notice.ref}" if row.notice else ""))


def _prices(pairs: list[str]) -> dict[str, Decimal]:
    prices = {}
    for pair in pairs:
        ticker, equals, price = pair.upper().partition("=")
        if not equals or ticker in prices:
            raise CommandError(f'"{pair}": give each price once, as TICKER=PRICE.')
        prices[ticker] = _cleaned(FigureInput(), price)
    return prices


def _cleaned(field: forms.Field, text: str) -> Any:
    try:
        return field.clean(text)
    except forms.ValidationError as problem:
        raise CommandError(f'"{text}": {" ".join(problem.messages)}') from None
