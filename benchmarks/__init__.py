"""Each runs with `python -m benchmarks.NAME`. See docs/benchmarks.md."""
