"""Reads finished timelines: the terms on a date, where contracts went, and what a change does."""
