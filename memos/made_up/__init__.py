"""Made-up memos, for the demo and for benchmarks."""
