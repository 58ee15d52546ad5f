"""Terms over time, derived from a set of memos whatever the order they came in."""
