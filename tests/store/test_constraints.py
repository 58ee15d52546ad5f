"""What the database itself refuses."""

from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from memos.models import DeliverableLeg, Memo, Series, SettlementAllocation
from tests.support.actions import drafted, published
from tests.support.values import memo, series

pytestmark = pytest.mark.django_db
VALUE = memo(
    1,
    "2024-01-02",
    series("A>A1", "12 A + $3.10", "2024-01-03", allocations=(("A", Decimal(100)),)),
)


@pytest.mark.parametrize("figure", ["0.10", "12345678901234.123456789012", "0.00000001", "6000.00"])
def test_a_figure_comes_back_digit_for_digit(figure):
    drafted(VALUE)
    DeliverableLeg.objects.filter(kind="cash").update(amount=Decimal(figure))
    assert format(DeliverableLeg.objects.get(kind="cash").amount, "f") == figure


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (DeliverableLeg, {"ticker": "A"}),
        (DeliverableLeg, {"kind": "bond"}),
        (DeliverableLeg, {"position": 0}),
        (Series, {"strike_divisor": Decimal("-0.5")}),
        (Series, {"product": "swap"}),
        (SettlementAllocation, {"percent": Decimal(-1)}),
        (Memo, {"date": None}),
        (Memo, {"state": "withdrawn"}),
        (Memo, {"state": "draft"}),
        (Memo, {"ref": "1"}),
    ],
)
def test_malformed_rows_are_refused(model, change):
    published(VALUE)
    published(memo(2, "2024-01-02"))
    with pytest.raises(IntegrityError), transaction.atomic():
        model.objects.update(**change)
