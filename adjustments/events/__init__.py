"""Corporate events, and the terms that they would lead to. The memo wins over any of this."""
