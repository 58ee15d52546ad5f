"""What a root with hundreds of memos costs."""
