"""Times settling a file of exercises against converting as many positions, in one process.

Fill a data folder with `occsite generate_memos`, then run `python -m benchmarks.exercises`.
"""

import argparse
import datetime as dt
import random
from statistics import median

from adjustments.calendar import business_day_after
from benchmarks.positions import book, latest_adjustments, peak_megabytes, seconds, start_django


def exercises(rows: int, adjusted: list[tuple[str, dt.date]], days: int) -> bytes:
    """Each is of a root on one of the `days` after its adjustment, when most is still pending."""
    chance = random.Random(0)
    lines = ["account,contract,side,quantity,date"]
    for _ in range(rows):
        root, day = chance.choice(adjusted)
        for _ in range(chance.randint(1, days)):
            day = business_day_after(day)
        expiry = day + dt.timedelta(weeks=chance.randint(1, 104), days=4 - day.weekday())
        contract = (
            f"{root:<6}{expiry:%y%m%d}{chance.choice('CP')}{chance.randint(10, 410) * 500:08}"
        )
        side = chance.choice(["exercised", "assigned"])
        lines.append(
            f"A{chance.randrange(10**6):06},{contract},{side},{chance.randint(1, 500)},{day}"
        )
    return "\n".join(lines).encode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--roots", type=int, default=1000, help="each of them adjusted lately")
    parser.add_argument("--days", type=int, default=3, help="of exercise, for each root")
    options = parser.parse_args()
    start_django()
    from memos.exercises.settling import Settlement
    from memos.positions.conversion import Conversion
    from memos.positions.results import finished

    moved = latest_adjustments(options.roots, ["set", "move"])
    start, end = moved[-1][1] - dt.timedelta(days=1), moved[0][1]
    positions = book(options.rows, sorted({root for root, _ in moved}), start)
    adjusted = latest_adjustments(options.roots, ["set", "arrive"])
    data = exercises(options.rows, adjusted, options.days)

    first = Settlement(data)
    lines = sum(piece.count("\n") for piece in first.csv()) - 1
    print(f"{first.count:,} exercises give {lines:,} rows; {first.problems:,} have a problem")
    converting, settling = [], []
    for _ in range(7):
        converting.append(
            seconds(lambda: finished(Conversion(positions, start, end).csv()).close())
        )
        settling.append(seconds(lambda: finished(Settlement(data).csv()).close()))
    ratios = [ours / theirs for ours, theirs in zip(settling, converting, strict=True)]
    print(
        f"Positions {median(converting):.3f} s, exercises {median(settling):.3f} s: "
        f"{median(ratios):.2f} times, from {min(ratios):.2f} to {max(ratios):.2f}"
    )
    for count in (options.rows // 2, options.rows * 5):
        peak = peak_megabytes(exercises(count, adjusted, options.days), "settle_exercises")
        print(f"Peak memory with {count:,} rows: {peak} MB")


if __name__ == "__main__":
    main()
