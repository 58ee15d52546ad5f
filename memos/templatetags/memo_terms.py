"""The public pages' wording of terms, for the admin's templates."""

from django import template

from adjustments import describe
from adjustments.checks.slips import underlying_text
from adjustments.estimates import amount_entered
from adjustments.lapsing import formula_over_time
from adjustments.money import dollars, plain
from adjustments.settlement.rules import settlement_text

register = template.Library()
register.filter("deliverable", describe.deliverable_text)
register.filter("contract_changes", describe.contract_changes)
register.filter("amount_entered", amount_entered)
register.filter("listed", describe.listed)
register.filter("dollars", dollars)
register.filter("formula", formula_over_time)
register.filter("leg_text", describe.leg_text)
register.filter("allocation", describe.allocation_text)
register.filter("settlement", settlement_text)
register.filter("plain", plain)
register.filter("underlying", underlying_text)
