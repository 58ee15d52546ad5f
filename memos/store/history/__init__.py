"""Timelines and answers, derived from the published memos and stored for speed."""
