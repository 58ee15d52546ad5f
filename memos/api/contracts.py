"""One contract worked out, and a file of positions converted."""

from decimal import Decimal
from typing import Any

from django.http import FileResponse, Http404, HttpResponseBase
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from adjustments.calculator import calculate, calculation_json
from adjustments.contracts import StrayPrice
from adjustments.osi import Contract, parse_contract, why_no_contract
from adjustments.spelling.ways import HABITS
from memos.api.base import PublicEndpoint, cleaned
from memos.api.errors import WrongPrice
from memos.api.inputs import ContractQuery, Day, Input, Upload, Words, as_of
from memos.api.known_at import TakesKnownAt
from memos.api.schema import described, in_path
from memos.api.shapes import TEXT, ref
from memos.books.book import Book
from memos.positions.columns import CHOICES
from memos.positions.results import XLSX, csv_response, finished, json_pieces, xlsx_response
from memos.store.history.timelines import timelines
from memos.store.records.documents import dumps


def contract_named(osi: str) -> Contract:
    if contract := parse_contract(osi):
        return contract
    unlike = f'"{osi}" is not a contract symbol, such as GE270115C00340000.'
    raise Http404(why_no_contract(osi) or unlike)


class ContractDetail(TakesKnownAt):
    query = ContractQuery

    @described(
        "Get contract",
        "Contracts",
        "Contract",
        in_path("osi", "A contract symbol, as any vendor spells it.", "CVX1201218C00010000"),
        ContractQuery,
        errors=[404, 422],
    )
    def get(self, request: Request, osi: str) -> HttpResponseBase:
        """What exercising costs and delivers and, with prices, what that is worth.

        Amounts are dollars a contract. Where no memo gives undisputed terms they are null, and
        `summary` says why.
        """
        contract = contract_named(osi)
        prices: dict[str, Decimal] = {}
        for pair in self.params.get("price", []):
            name, _, price = pair.upper().rpartition(":")
            if prices.setdefault(name, Decimal(price)) != Decimal(price):
                raise WrongPrice(f"{name} is given two prices.")
        timeline_of = timelines(self.known_at)
        try:
            done = calculate(timeline_of, contract, as_of(self.params), prices)
        except StrayPrice as problem:
            raise WrongPrice(str(problem)) from None
        answer = calculation_json(done, self.params.get("premium"))
        return self.tagged(dumps(self.cautioned(answer)))


class PositionsFile(Input):
    file = Upload(help_text="CSV or .xlsx, with columns of contract symbols and quantities.")
    format = serializers.ChoiceField(["json", "csv", "xlsx"], required=False)
    read_as = serializers.ListField(
        child=serializers.ChoiceField([*HABITS]),
        required=False,
        max_length=len(HABITS),
        help_text="For strikes or dates that have two readings.",
    )
    cost_column = Words(
        required=False, help_text="A column of quoted prices, by name or number. Adds `new_cost`."
    )
    prices = Upload(
        required=False,
        help_text="A ticker and its close on the `to` date in each row. Adds `deliverable`, "
        "`underlying_price` and `automatic_exercise`.",
    )

    def get_fields(self) -> dict[str, Any]:
        # `from` cannot be the name of an attribute.
        start = Day(help_text="The positions are as at the close of this date.")
        end = Day(help_text="A date before `from` converts them backwards.")
        columns = {
            f"{role}_column": Words(required=False, help_text=f"{label}: a name or a number.")
            for role, label in CHOICES.items()
        }
        return {"from": start, "to": end, **super().get_fields(), **columns}


class Positions(PublicEndpoint):
    throttle_scope = "bulk"
    parser_classes = [MultiPartParser]

    @described(
        "Convert positions",
        "Contracts",
        {
            (200, "application/json"): ref("Positions"),
            (200, "text/csv"): TEXT,
            (200, XLSX): {"type": "string", "format": "binary"},
        },
        errors=[413, 415, 422],
        request=PositionsFile,
    )
    def post(self, request: Request) -> HttpResponseBase:
        """Each position's new symbol, strike and quantity. The file is not stored.

        A row that cannot be converted has a `problem`, and stops no other. One that is no option
        has neither that nor a `new_symbol`.
        """
        given = cleaned(PositionsFile, request.data)
        columns = {role: given.get(f"{role}_column", "") for role in CHOICES}
        dates = given["from"], given["to"]
        asked = given.get("cost_column", ""), given.get("prices")
        conversion = Book(given["file"], *dates, columns, given.get("read_as", ()), *asked)
        self.headers["Cache-Control"] = "no-store"
        if given.get("format") == "csv":
            return csv_response(conversion.csv())
        if given.get("format") == "xlsx":
            return xlsx_response(conversion)
        return FileResponse(finished(json_pieces(conversion)), content_type="application/json")
