"""Which memos tell of the same corporate event. It groups one root's memos into occasions."""
