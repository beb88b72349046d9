"""One run of deqp-vk: its command line, its output and its log."""

import os
import re
import tempfile
import threading
import time
from collections import deque
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Iterator, Optional

from .child import Child
from .files import printable
from .results import FAILURES, Result, Status

STATUSES = {
    "Pass": Status.PASS,
    "NotSupported": Status.SKIP,
    "QualityWarning": Status.WARN,
    "CompatibilityWarning": Status.WARN,
    "CapabilityWarning": Status.WARN,
    "Waiver": Status.WARN,
    "Fail": Status.FAIL,
    "Pending": Status.FAIL,
    "ResourceError": Status.FAIL,
    "InternalError": Status.FAIL,
    "DeviceLost": Status.FAIL,
    "EnforceDefaultContext": Status.FAIL,
    "EnforceDefaultInstance": Status.FAIL,
    "Crash": Status.CRASH,
    "Timeout": Status.TIMEOUT,
}
CASE_START = re.compile(r"Test case '(.+)'\.\.$")
# Not anchored: the driver may have left a line of its own unfinished.
CASE_END = re.compile(rf"  ({'|'.join(STATUSES)}) \((.*)")
KEPT_OUTPUT_LINES = 200


@dataclass(frozen=True)
class Deqp:
    """How deqp-vk is to be run."""

    program: Path
    manifest: Path
    arguments: list[str]
    case_seconds: float
    startup_seconds: float
    memory_mib: int

    def environment(self) -> dict[str, str]:
        environment = {"VK_LOADER_LAYERS_DISABLE": "~implicit~", **os.environ}
        for name in "VK_ADD_DRIVER_FILES", "VK_LOADER_DRIVERS_SELECT", "VK_LOADER_DRIVERS_DISABLE":
            environment.pop(name, None)
        environment["VK_DRIVER_FILES"] = environment["VK_ICD_FILENAMES"] = str(self.manifest)
        return environment

    def command(self, scratch: Path, full_log: bool) -> list[str]:
        detail = "enable" if full_log else "disable"
        defaults = {
            "--deqp-log-images": detail,
            "--deqp-log-shader-sources": detail,
            # Its shader cache is not safe to share between processes.
            "--deqp-shadercache-filename": scratch / "shaders.bin",
        }
        # deqp-vk refuses an option that is given twice.
        given = {argument.partition("=")[0] for argument in self.arguments}
        return [str(self.program), f"--deqp-caselist-file={scratch / 'cases'}",
                f"--deqp-log-filename={scratch / 'log.qpa'}", *self.arguments,
                *(f"{name}={value}" for name, value in defaults.items() if name not in given)]


class Attempt:
    """Gives some cases to one process, which may end before it has run them all."""

    def __init__(self, deqp: Deqp, stop: threading.Event, on_device: Callable[[str], None],
                 on_result: Callable[[Result], None]) -> None:
        self.results: dict[str, Result] = {}
        self.logs: dict[str, tuple[str, str]] = {}  # Of failed cases: the output and deqp's log.
        self.has_device = False
        self.ending: Optional[tuple[Status, str]] = None  # None when the process exited with 0.
        self._deqp = deqp
        self._stop = stop
        self._on_device = on_device
        self._on_result = on_result
        self._output: deque[str] = deque(maxlen=KEPT_OUTPUT_LINES)
        self._case = ""
        self._case_start = 0.0

    def run(self, cases: list[str], full_log: bool) -> None:
        with tempfile.TemporaryDirectory(prefix="tuff-cts-") as folder:
            scratch = Path(folder)
            log = scratch / "log.qpa"
            log.touch()
            (scratch / "cases").write_text("".join(f"{case}\n" for case in cases))
            # deqp-vk looks for its data files in the current folder.
            with Child(self._deqp.command(scratch, full_log), self._deqp.program.parent,
                       self._deqp.environment(), self._deqp.memory_mib, self._stop) as child:
                self._follow(child, set(cases), log)
            self._read_device(log)
            self._account_for_end(child)
            if self.logs:
                self._cut_log(log)

    def last_output(self) -> str:
        return printable("\n".join(self._output)).strip()

    def _follow(self, child: Child, cases: set[str], log: Path) -> None:
        child.allow(self._deqp.startup_seconds)
        lines = child.lines()
        for line in lines:
            if (start := CASE_START.match(line)) and start[1] in cases:
                self._read_device(log)
                self._output.clear()
                self._case, self._case_start = start[1], time.monotonic()
                child.allow(self._deqp.case_seconds)
            self._output.append(line)
            if self._is_in_case() and (end := CASE_END.search(line)):
                self._finish(STATUSES[end[1]], self._message(end[1], end[2], lines))
                # Between cases deqp-vk builds the next group, which can be as slow as starting.
                more_to_come = len(self.results) < len(cases)
                child.allow(self._deqp.startup_seconds if more_to_come else self._deqp.case_seconds)

    def _message(self, code: str, text: str, lines: Iterator[str]) -> str:
        while not text.endswith(")") and (line := next(lines, None)) is not None:
            self._output.append(line)
            text += "\n" + line
        text = text.removesuffix(")").strip()
        return text if code in ("Pass", "Fail", "NotSupported") else f"{code}: {text}"

    def _is_in_case(self) -> bool:
        return bool(self._case) and self._case not in self.results

    def _finish(self, status: Status, message: str) -> None:
        seconds = round(time.monotonic() - self._case_start, 3)
        result = Result(self._case, status, seconds, "" if status is Status.PASS else message)
        self.results[self._case] = result
        if status in FAILURES:
            self.logs[self._case] = f"{self.last_output()}\n\n{status.value}: {message}\n", ""
        self._on_result(result)

    def _account_for_end(self, child: Child) -> None:
        violent = child.violent_end()
        exited = Status.CRASH, f"exited with status {child.exit_status}"
        self.ending = violent or (exited if child.exit_status else None)
        if self._is_in_case():
            status, cause = violent or exited
            said = [line for line in list(self._output)[1:] if line.strip()]
            self._finish(status, f"{cause}, after: {said[-1]}" if said else cause)
        elif violent and self._case and self.results[self._case].status not in FAILURES:
            # Such as a crash in vkDestroyDevice. The second try shows whether this case caused it.
            self._finish(violent[0], f"{violent[1]}, once the case had ended")

    def _read_device(self, log: Path) -> None:
        if self.has_device:
            return
        with log.open(encoding="utf-8", errors="replace") as file:
            header, begun, _ = file.read(1 << 16).partition("#beginSession")
        name = re.search(r"^#sessionInfo deviceName (.*)", header, re.MULTILINE)
        if name or self._case or begun:
            self.has_device = True
            self._on_device(printable(name[1]) if name else "a device that the log does not name")

    def _cut_log(self, log: Path) -> None:
        """Gives each failed case a log of its own, which the suite's tools can read."""
        sections: dict[str, list[str]] = {case: [] for case in self.logs}
        header: list[str] = []
        section: Optional[list[str]] = header
        with log.open(encoding="utf-8", errors="replace") as lines:
            for line in lines:
                if line.startswith("#beginTestCaseResult "):
                    section = sections.get(line.partition(" ")[2].strip())
                if section is not None:
                    section.append(line)
        for case, (output, _) in self.logs.items():
            self.logs[case] = output, "".join(header + sections[case])
