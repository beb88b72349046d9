"""A run's folder. Results go into an append-only journal, from which the reports are made.

Every later version must read what this one writes: add fields, but change the meaning of none.
"""

import fcntl
import hashlib
import json
import os
import shutil
import sys
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Iterable, Iterator, Optional, TextIO

from .files import Error, replacing
from .results import Baseline, Result, Status, read_baselines

FORMAT = 1
REPORTS = ("results.csv", "failures.csv", "junit.xml")
LONGEST_LOG_NAME = 200


@dataclass
class RunInfo:
    case_count: int
    settings: dict[str, str] = field(default_factory=dict)  # What a resumed run must agree on.
    device: str = ""


def journal_line(result: Result) -> str:
    return json.dumps(result._asdict() | {"status": result.status.value}) + "\n"


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._info = folder / "run.json"
        self._journal = folder / "journal.jsonl"
        self._baseline = folder / "baseline.csv"
        self._logs = folder / "logs"

    @contextmanager
    def claimed(self, overwrite: bool) -> Iterator[None]:
        """Makes the folder, and keeps other runs out of it."""
        self.folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(self.folder, os.O_RDONLY)
        try:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise Error(f"another run is using {self.folder}") from None
            self._make_room(overwrite)
            yield
        finally:
            os.close(descriptor)

    def _make_room(self, overwrite: bool) -> None:
        files = [self._journal, self._baseline, *(self.folder / name for name in REPORTS)]
        if not self._info.exists():
            for path in *files, self._logs:
                if path.exists():
                    raise Error(f"{path} was not written by tuff-cts; choose another --output")
        elif self.read_info() and (overwrite or not self.read_results()):
            if self._logs.exists():
                shutil.rmtree(self._logs)
            for path in *files, self._info:
                path.unlink(missing_ok=True)

    def read_info(self) -> Optional[RunInfo]:
        if not self._info.exists():
            return None
        try:
            stored = json.loads(self._info.read_bytes())
            if stored["format"] > FORMAT:
                raise Error(f"{self.folder} was written by a newer tuff-cts")
            return RunInfo(**{known.name: stored[known.name] for known in fields(RunInfo)})
        except (ValueError, KeyError, TypeError):
            raise Error(f"{self._info} is damaged, or was not written by tuff-cts") from None

    def write_info(self, info: RunInfo) -> None:
        with replacing(self._info) as file:
            print(json.dumps({"format": FORMAT, **asdict(info)}, indent=2), file=file)

    def read_baseline(self) -> Baseline:
        return read_baselines([self._baseline] if self._baseline.exists() else [])

    def write_baseline(self, baseline: Baseline) -> None:
        with replacing(self._baseline) as file:
            file.writelines(f"{case},{baseline[case].value}\n" for case in sorted(baseline))

    def read_results(self) -> dict[str, Result]:
        """A case's last line counts. A line that was cut short does not, so its case runs again."""
        results = {}
        if self._journal.exists():
            with self._journal.open("rb") as lines:
                for line in lines:
                    try:
                        row = json.loads(line)
                        results[row["case"]] = Result(
                            row["case"], Status(row["status"]), float(row["seconds"]),
                            sys.intern(row["message"]), int(row["tries"]))
                    except (ValueError, KeyError, TypeError):
                        continue
        return results

    def write_results(self, results: Iterable[Result]) -> None:
        with replacing(self._journal) as file:
            file.writelines(map(journal_line, results))

    def open_journal(self) -> TextIO:
        journal = self._journal.open("a", encoding="utf-8", buffering=1)
        if journal.tell() > 0:
            journal.write("\n")  # Ends a line that an interruption may have cut short.
        return journal

    def write_logs(self, case: str, output: str, log: str) -> None:
        if len(case) > LONGEST_LOG_NAME:
            case = f"{case[:LONGEST_LOG_NAME]}-{hashlib.sha256(case.encode()).hexdigest()[:8]}"
        self._logs.mkdir(exist_ok=True)
        for suffix, text in ("txt", output), ("qpa", log):
            with replacing(self._logs / f"{case}.{suffix}") as file:
                file.write(text)

    def copy_logs_from(self, other: "Store") -> None:
        if other._logs.is_dir():
            shutil.copytree(other._logs, self._logs, dirs_exist_ok=True)
