"""The crash drill. See docs/benchmarks.md."""
