"""Figures as Markdown."""


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def at_most(ratio: float, limit: float) -> str:
    return f"{ratio:.2f}" + ("" if ratio <= limit else f" (misses {limit})")
