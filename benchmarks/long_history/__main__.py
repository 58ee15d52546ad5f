"""Times a root with many memos against one with a tenth as many, in a scratch SQLite site."""

import argparse
import tempfile

from benchmarks.scratch import set_up_scratch_site


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--memos", type=int, default=300)
    options = parser.parse_args()
    if options.memos < 10:
        parser.error("Give at least 10 memos.")
    with tempfile.TemporaryDirectory() as folder:
        set_up_scratch_site(folder)
        from benchmarks.long_history.timing import report

        report(options.memos)


if __name__ == "__main__":
    main()
