"""Timing, and one row of the table."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One measurement beside its baseline and its target."""

    work: str
    ours: str
    baseline: str
    result: str
    target: str
    met: bool

    def markdown(self) -> str:
        """The row as a line of the table."""
        cells = [self.work, self.ours, self.baseline, self.result, self.target]
        return f"| {' | '.join(cells)} | {'yes' if self.met else '**no**'} |"


def best_times(*jobs: Callable[[], object], rounds: int) -> list[float]:
    """Each job's least wall time. The jobs take turns, so that a busy spell slows them all."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def duration(seconds: float) -> str:
    """A time in a convenient unit."""
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def faster(work: str, ours: float, name: str, baseline: float, times: int) -> Row:
    """A row whose target is to be ``times`` faster than the baseline."""
    ratio = baseline / ours
    result = f"{ratio:,.0f} times faster" if ratio >= 10 else f"{ratio:.1f} times faster"
    target = f"{times:,} times" if times > 1 else "faster"
    return Row(work, duration(ours), f"{name}: {duration(baseline)}", result, target, ratio > times)


def agree(work: str, ours: float, theirs: float, tolerance: float) -> None:
    """Stop the run if two answers differ: a time for a wrong answer means nothing."""
    if not abs(ours - theirs) <= tolerance:
        raise SystemExit(f"{work}: the answers {ours} and {theirs} differ by over {tolerance:.3g}")
