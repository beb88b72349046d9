"""The files for other programs: deqp-runner's two CSV files, and JUnit XML."""

import itertools
from collections import Counter
from pathlib import Path
from typing import TextIO
from xml.sax.saxutils import quoteattr

from .files import printable, replacing
from .names import group_of
from .outcome import Outcome
from .results import FAILURES, Result, Status
from .store import REPORTS

JUNIT_ELEMENTS = {
    Status.FAIL: "failure",
    Status.MISSING: "error",
    Status.TIMEOUT: "error",
    Status.CRASH: "error",
    Status.SKIP: "skipped",
    Status.EXPECTED_FAIL: "skipped",
}


def attributes(**values: object) -> str:
    return "".join(f" {name}={quoteattr(printable(str(value)))}" for name, value in values.items())


def totals(results: list[Result]) -> str:
    counts = Counter(JUNIT_ELEMENTS.get(result.status) for result in results)
    return attributes(tests=len(results), failures=counts["failure"], errors=counts["error"],
                      skipped=counts["skipped"],
                      time=f"{sum(result.seconds for result in results):.3f}")


def junit_case(result: Result) -> str:
    group, _, name = result.case.rpartition(".")
    start = f"<testcase{attributes(classname=group, name=name, time=f'{result.seconds:.3f}')}"
    element = JUNIT_ELEMENTS.get(result.status)
    if element is None:
        return f"{start}/>"
    message = f"{result.status.value}: {result.message}".removesuffix(": ")
    return f"{start}><{element}{attributes(message=message)}/></testcase>"


def write_junit(file: TextIO, results: list[Result], device: str) -> None:
    file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
    file.write(f"<testsuites{attributes(name=device or 'dEQP-VK')}{totals(results)}>\n")
    for group, members in itertools.groupby(results, lambda result: group_of(result.case)):
        suite = list(members)
        file.write(f"  <testsuite{attributes(name=group)}{totals(suite)}>\n")
        file.writelines(f"    {junit_case(result)}\n" for result in suite)
        file.write("  </testsuite>\n")
    file.write("</testsuites>\n")


def write_reports(folder: Path, outcome: Outcome) -> None:
    """The CSV files need no quoting: names.full_name admits no name that would."""
    results = outcome.judged()
    results_path, failures_path, junit_path = (folder / name for name in REPORTS)
    with replacing(results_path) as file:
        file.writelines(f"{r.case},{r.status.value},{r.seconds:.3f}\n" for r in results)
    with replacing(failures_path) as file:
        file.writelines(f"{r.case},{r.status.value}\n" for r in results
                        if r.status in FAILURES or r.status is Status.UNEXPECTED_PASS)
    with replacing(junit_path) as file:
        write_junit(file, results, outcome.info.device)
