"""The market and its memos. It imports nothing of the product, so it cannot share a mistake.

Its conventions:

- Strikes round half up to the cent at each step.
- A fraction is pending until the date of its settlement memo, unless it is rounded up.
- Every contract is a call.
- An expiry is brought forward from the adjustment's effective date if that memo states it, or
  else from the date of the monthly list that does.
- An adjusted root changes its letters when its company does.
- A memo that revises another gives the truth from the effective date that it states.
- Every weekday is a business day.
"""
