"""Speed and memory at two sizes of archive, as ratios from one run. See docs/benchmarks.md."""
