"""What a case came to, how a baseline judges that, and the CSV form of Mesa's deqp-runner."""

import csv
import re
from enum import Enum
from pathlib import Path
from typing import Mapping, NamedTuple

from .files import Error, content_lines
from .names import full_name


class Status(Enum):
    """From best to worst. The values are stored in files, so they never change."""

    PASS = "Pass"
    SKIP = "Skip"
    WARN = "Warn"
    UNEXPECTED_PASS = "UnexpectedPass"
    FLAKE = "Flake"
    EXPECTED_FAIL = "ExpectedFail"
    MISSING = "Missing"
    FAIL = "Fail"
    TIMEOUT = "Timeout"
    CRASH = "Crash"


FAILURES = frozenset({Status.MISSING, Status.FAIL, Status.TIMEOUT, Status.CRASH})
PASSES = frozenset({Status.PASS, Status.WARN, Status.UNEXPECTED_PASS})

# The failures that each baseline entry excuses: its own kind, and a milder one.
EXCUSED = {
    Status.MISSING: {Status.MISSING},
    Status.FAIL: {Status.FAIL},
    Status.TIMEOUT: {Status.TIMEOUT, Status.FAIL},
    Status.CRASH: {Status.CRASH, Status.FAIL},
    Status.EXPECTED_FAIL: {Status.FAIL, Status.TIMEOUT, Status.CRASH},
}

# Ours, and those that newer versions of deqp-runner write.
SPELLINGS = {status.value.lower(): status for status in Status} | {
    "knownflake": Status.FLAKE,
    "unexpectedimprovement(pass)": Status.UNEXPECTED_PASS,
    "unexpectedimprovement(warn)": Status.UNEXPECTED_PASS,
    "unexpectedimprovement(skip)": Status.SKIP,
    "unexpectedimprovement(fail)": Status.FAIL,
}
HEADINGS = {"status", "result", "expected", "expectation"}

Baseline = Mapping[str, Status]


class Result(NamedTuple):
    case: str
    status: Status
    seconds: float = 0.0
    message: str = ""
    tries: int = 1


def judge(result: Result, baseline: Baseline) -> Result:
    expected = baseline.get(result.case)
    if expected is Status.FLAKE and result.status in FAILURES:
        return result._replace(status=Status.FLAKE)
    if expected in EXCUSED and result.status in EXCUSED[expected]:
        return result._replace(status=Status.EXPECTED_FAIL)
    if expected in EXCUSED and result.status in PASSES:
        return result._replace(status=Status.UNEXPECTED_PASS)
    return result


def worse(first: Result, second: Result) -> Result:
    return max(first, second, key=lambda result: list(Status).index(result.status))


def split_row(line: str) -> list[str]:
    """Splits at commas, or at the semicolons or tabs that a spreadsheet may have put instead."""
    separator = re.search("[,;\t]", line)
    if not separator and '"' not in line:
        return [line]
    row = csv.reader([line], delimiter=separator[0] if separator else ",", skipinitialspace=True)
    return [field.strip() for field in next(row)]


def parse_seconds(text: str, place: str) -> float:
    """A field with no digit at its start is a remark, as people add to baselines."""
    if not re.match(r"[+.,]?\d", text):
        return 0.0
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise Error(f"{place}: {text!r} is not a number of seconds, such as 1234.5; "
                    "begin a remark with #") from None


def read_csv(path: Path) -> dict[str, Result]:
    """Reads rows of `case,status[,seconds]`."""
    results: dict[str, Result] = {}
    for place, line in content_lines(path):
        name, spelling, third, *_ = split_row(line) + ["", ""]
        if not results and (spelling.lower() in HEADINGS or line.startswith("sep=")):
            continue
        status = SPELLINGS.get(spelling.lower())
        if status is None:
            raise Error(f"{place}: expected CASE,STATUS but found {line[:200]!r}; the statuses are "
                        + ", ".join(known.value for known in Status))
        case = full_name(name, place)
        if "*" in case:
            raise Error(f"{place}: {name} is a pattern; name each case on a line of its own")
        result = Result(case, status, parse_seconds(third, place))
        earlier = results.setdefault(case, result)
        if earlier.status is not status:
            raise Error(f"{place}: {case} is listed as {earlier.status.value} and {status.value}")
    return results


def read_baselines(paths: list[Path]) -> dict[str, Status]:
    """Later files override earlier ones."""
    return {case: result.status for path in paths for case, result in read_csv(path).items()}
