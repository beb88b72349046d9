"""What is printed for people: counts per group, the cases that need a look, and reasons."""

import re
from collections import Counter, defaultdict
from typing import AbstractSet, Optional

from .files import printable
from .names import PACKAGE, group_of
from .outcome import Outcome
from .results import FAILURES, PASSES, Result, Status

SOURCE_PLACE = re.compile(r" at \w+\.\w+:\d+$")


def one_line(message: str) -> str:
    return " ".join(printable(message).split())


def print_counts(results: list[Result], depth: int) -> None:
    groups: dict[str, Counter[Status]] = defaultdict(Counter)
    for result in results:
        groups[group_of(result.case, depth).removeprefix(f"{PACKAGE}.")][result.status] += 1
    total = Counter(result.status for result in results)
    columns = [status for status in Status if total[status] or status in (Status.PASS, Status.FAIL)]
    rows = [["Group", *(status.value for status in columns)]]
    for name, counts in *groups.items(), ("Total", total):
        rows.append([name, *(str(counts[status]) for status in columns)])
    name_width, *widths = (max(map(len, column)) for column in zip(*rows))
    for name, *cells in rows:
        print(name.ljust(name_width), *map(str.rjust, cells, widths), sep="  ")


def print_cases(title: str, results: list[Result], limit: Optional[int]) -> None:
    if results:
        print(f"\n{title} ({len(results)}):")
    for result in results[:limit]:
        print(f"  {result.case},{result.status.value}  {one_line(result.message)}".rstrip())
    if limit is not None and len(results) > limit:
        print(f"  and {len(results) - limit} more, which `tuff-cts report --all` shows")


def print_summary(outcome: Outcome, depth: int, limit: Optional[int]) -> None:
    results = outcome.judged()
    if outcome.info.device:
        print(f"Device: {outcome.info.device}\n")
    print_counts(results, depth)
    sections: dict[str, AbstractSet[Status]] = {
        "Flakes": {Status.FLAKE},
        "Passing, so no longer needed in the baseline": {Status.UNEXPECTED_PASS},
        "Unknown cases": {Status.MISSING},
        "Regressions": FAILURES - {Status.MISSING},
    }
    for title, statuses in sections.items():
        print_cases(title, [result for result in results if result.status in statuses], limit)
    if outcome.cases_not_run():
        print(f"\n{outcome.cases_not_run()} of {outcome.info.case_count} cases have not run. "
              "Give the same `run` command again to resume.")


def print_reasons(title: str, outcome: Outcome, statuses: AbstractSet[Status]) -> None:
    reasons = Counter(SOURCE_PLACE.sub("", one_line(result.message)) or "(no reason recorded)"
                      for result in outcome.judged() if result.status in statuses)
    print(f"\n{title} ({sum(reasons.values())}):")
    for reason, count in reasons.most_common():
        print(f"{count:8}  {reason}")


def print_shortfall(outcome: Outcome, other: Outcome, limit: Optional[int]) -> None:
    """Lists the cases of both runs that only the other one passes."""
    passed = {case for case, result in other.results.items() if result.status in PASSES}
    behind = [r for r in outcome.judged() if r.case in passed and r.status not in PASSES]
    title = f"Passing only on {other.info.device or 'the other run'}"
    print_cases(title, behind, limit)
    if not behind:
        print(f"\n{title}: none")
