"""Printing times and their ratios as Markdown, and noting the targets that they miss."""

import statistics


def figure(number: float, digits: int = 3) -> str:
    return f"{float(f'{number:.{digits}g}'):,g}"


def duration(nanoseconds: float) -> str:
    units = (("s", 1e9), ("ms", 1e6), ("µs", 1e3), ("ns", 1))
    unit, scale = next((u, s) for u, s in units if nanoseconds >= s or s == 1)
    return f"{figure(nanoseconds / scale)} {unit}"


class Results:
    def __init__(self) -> None:
        self.targets = 0
        self.misses: list[str] = []

    def begin(self, title: str) -> None:
        print(f"\n## {title}\n\n| Job | Against | Ours | Theirs | Speed ratio | Range |")
        print("|---" * 6 + "|")

    def add(
        self, job: str, against: str, pairs: list[tuple[float, float]], target: float | None
    ) -> None:
        """`pairs` has our time and the peer's for each round."""
        ratios = [peer / own for own, peer in pairs]
        typical = statistics.median(ratios)
        times = " | ".join(duration(statistics.median(side)) for side in zip(*pairs, strict=True))
        spread = f"{figure(min(ratios))}–{figure(max(ratios))}"
        print(f"| {job} | {against} | {times} | **{figure(typical)}** | {spread} |", flush=True)
        self.targets += target is not None
        if target is not None and typical < target:
            self.misses.append(f"{job}, against {against}: {figure(typical)} for {figure(target)}")

    def print_misses(self) -> None:
        print(f"\n## Targets\n\n{self.targets - len(self.misses)} of {self.targets} are met.")
        for miss in self.misses:
            print(f"- Missed: {miss}")
