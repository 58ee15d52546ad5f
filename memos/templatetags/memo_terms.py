"""The public pages' wording of terms, for the admin's templates."""

from django import template

from adjustments import describe
from adjustments.estimates import amount_entered
from adjustments.lapsing import formula_over_time
from adjustments.money import dollars

register = template.Library()
register.filter("deliverable", describe.deliverable_text)
register.filter("contract_changes", describe.contract_changes)
register.filter("amount_entered", amount_entered)
register.filter("listed", describe.listed)
register.filter("dollars", dollars)
register.filter("formula", formula_over_time)
