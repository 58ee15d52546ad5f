from decimal import Decimal

import pytest

from adjustments.printed import Unreadable, agrees, evaluate, parse_formula


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("$60.00 x 100", "6000"),
        ("($4.24 + $7.09 special dividend) x 100", "1133"),
        ("$1,000.50 less $0.50 fee", "1000"),
        ("0.11 (73.40) + .6639", "8.7379"),
        ("100 × $2 / 8", "25"),
    ],
)
def test_evaluate(text, value):
    assert evaluate(text) == Decimal(value)


@pytest.mark.parametrize("text", ["", "1 +", "(1 + 2", "1 2", "1 / 0", "(" * 50 + "1", "9" * 40])
def test_what_is_not_arithmetic_is_unreadable(text):
    with pytest.raises(Unreadable):
        evaluate(text)


@pytest.mark.parametrize(
    ("text", "coefficients", "constant"),
    [
        ("AB1 = AB + 0.10 (CD) + 11.33", {"AB": "1", "CD": "0.10"}, "11.33"),
        (".5 X + (0.25 x XOM) + $2", {"X": "0.5", "XOM": "0.25"}, "2"),
        ("0.5(AB.B) + 2 * CD WS", {"AB.B": "0.5", "CD WS": "2"}, "0"),
    ],
)
def test_parse_formula(text, coefficients, constant):
    formula = parse_formula(text)
    assert formula.coefficients == {key: Decimal(value) for key, value in coefficients.items()}
    assert formula.constant == Decimal(constant)


def test_a_figure_agrees_to_the_decimals_that_it_shows():
    assert agrees(Decimal("66.39"), Decimal("66.3936"))
    assert not agrees(Decimal("66.4"), Decimal("66.3936"))
