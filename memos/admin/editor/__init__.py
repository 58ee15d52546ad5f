"""The one screen on which a whole memo is typed, or reviewed beside its source."""
