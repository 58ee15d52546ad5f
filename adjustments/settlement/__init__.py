"""Who owes what after an exercise, when, and through whom."""
