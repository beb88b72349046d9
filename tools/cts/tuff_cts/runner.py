"""Runs cases in parallel batches, going on after crashes and giving failures a second try."""

import itertools
import math
import threading
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Callable, Iterator, TextIO

from .child import Stopped
from .deqp import Attempt, Deqp
from .files import Error
from .names import group_of
from .progress import TERMINAL_INTERVAL_SECONDS, Progress
from .results import FAILURES, Baseline, Result, Status, judge
from .store import RunInfo, Store, journal_line

STARTS_WITHOUT_DEVICE = 2


@dataclass(frozen=True)
class Policy:
    jobs: int
    batch_size: int
    retry: bool
    device: str  # Text that the device's name must contain.
    baseline: Baseline


def batches(cases: list[str], policy: Policy) -> Iterator[list[str]]:
    """deqp-vk builds each top-level group that it is to visit, so a batch stays within one."""
    size = min(policy.batch_size, math.ceil(len(cases) / policy.jobs))
    for _, members in itertools.groupby(cases, group_of):
        while batch := list(itertools.islice(members, size)):
            yield batch


class Runner:
    def __init__(self, deqp: Deqp, policy: Policy, store: Store, info: RunInfo,
                 journal: TextIO) -> None:
        self.results = store.read_results()
        self._deqp = deqp
        self._policy = policy
        self._store = store
        self._info = info
        self._journal = journal
        self._regressions = {case for case, result in self.results.items() if self._is_bad(result)}
        self._lock = threading.Lock()
        self._stop = threading.Event()

    def run(self, cases: list[str]) -> None:
        """Runs those of the cases that have no result yet, or that await their second try."""
        progress = Progress(len(cases), len(self.results))
        unsettled = [case for case in cases if case not in self.results or self._awaits_retry(case)]
        with ThreadPoolExecutor(self._policy.jobs) as pool:
            try:
                pending = {pool.submit(self._settle, batch)
                           for batch in batches(unsettled, self._policy)}
                while pending:
                    done, pending = wait(pending, TERMINAL_INTERVAL_SECONDS, FIRST_EXCEPTION)
                    for future in done:
                        future.result()
                    progress.show(len(self.results), len(self._regressions))
            finally:
                self._stop.set()
                progress.clear()

    def _settle(self, batch: list[str]) -> None:
        self._run_all([case for case in batch if case not in self.results], second_try=False)
        self._run_all([case for case in batch if self._awaits_retry(case)], second_try=True)

    def _run_all(self, cases: list[str], second_try: bool) -> None:
        record = self._recorder_of_second_tries(cases) if second_try else self._record
        while cases:
            attempt = self._attempt(cases, record, full_log=second_try)
            if not attempt.results:
                break
            cases = [case for case in cases if case not in attempt.results]
        else:
            return
        if attempt.ending is None:
            for case in cases:
                record(Result(case, Status.MISSING, message="unknown case: deqp-vk lacks it"))
        elif len(cases) == 1:
            status, cause = attempt.ending
            record(Result(cases[0], status, message=f"{cause}, before the case began"))
            self._store.write_logs(cases[0], attempt.last_output() + "\n", "")
        else:
            # It died while building a group. Halving finds the cases that can still be reached.
            self._run_all(cases[:len(cases) // 2], second_try)
            self._run_all(cases[len(cases) // 2:], second_try)

    def _attempt(self, cases: list[str], record: Callable[[Result], None],
                 full_log: bool) -> Attempt:
        for _ in range(STARTS_WITHOUT_DEVICE):
            if self._stop.is_set():
                raise Stopped
            attempt = Attempt(self._deqp, self._stop, self._check_device, record)
            attempt.run(cases, full_log)
            for case, (output, log) in attempt.logs.items():
                self._store.write_logs(case, output, log)
            if attempt.has_device or attempt.ending is None:
                return attempt
            cause = attempt.ending[1]
        raise Error(f"deqp-vk got no device from {self._deqp.manifest}: {cause}\n"
                    + attempt.last_output())

    def _check_device(self, name: str) -> None:
        with self._lock:
            if self._policy.device not in name:
                raise Error(f"deqp-vk ran on {name!r}, not on {self._policy.device!r}")
            if not self._info.device:
                self._info.device = name
                self._store.write_info(self._info)
            if name != self._info.device:
                raise Error(f"this run began on {self._info.device!r}, but deqp-vk got {name!r}")

    def _is_bad(self, result: Result) -> bool:
        return judge(result, self._policy.baseline).status in FAILURES

    def _awaits_retry(self, case: str) -> bool:
        result = self.results[case]
        return (self._policy.retry and case in self._regressions and result.tries == 1
                and result.status is not Status.MISSING)

    def _recorder_of_second_tries(self, cases: list[str]) -> Callable[[Result], None]:
        first_tries = {case: self.results[case] for case in cases}

        def record(second: Result) -> None:
            first = first_tries[second.case]
            if self._is_bad(second):
                self._record(first._replace(tries=2))
            else:
                message = f"{first.status.value} on the first try: {first.message}"
                self._record(Result(second.case, Status.FLAKE, second.seconds, message, tries=2))

        return record

    def _record(self, result: Result) -> None:
        with self._lock:
            self._journal.write(journal_line(result))
            self.results[result.case] = result
            if self._is_bad(result):
                self._regressions.add(result.case)
            else:
                self._regressions.discard(result.case)
