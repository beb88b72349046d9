"""A child process that is watched for time and memory, and ended with all that it started."""

import os
import select
import signal
import subprocess
import threading
import time
from pathlib import Path
from typing import Iterator, Mapping, Optional

from .results import Status

WATCH_INTERVAL_SECONDS = 0.05
READ_BYTES = 1 << 16


class Stopped(Exception):
    """The run was interrupted."""


class Child:
    def __init__(self, command: list[str], folder: Path, environment: Mapping[str, str],
                 memory_mib: int, stop: threading.Event) -> None:
        self._memory_mib = memory_mib
        self._stop = stop
        self._allowed_seconds = 0.0
        self._deadline = 0.0
        self._overrun: Optional[tuple[Status, str]] = None
        self._process = subprocess.Popen(command, cwd=folder, env=environment,
                                         stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                         stderr=subprocess.STDOUT, start_new_session=True)
        assert self._process.stdout
        self._output = self._process.stdout

    def __enter__(self) -> "Child":
        return self

    def __exit__(self, *_: object) -> None:
        # The leader has not been reaped, so its id cannot have passed to another group.
        os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        self._output.close()

    def allow(self, seconds: float) -> None:
        """Sets the time that the child has from now."""
        self._allowed_seconds = seconds
        self._deadline = time.monotonic() + seconds

    def lines(self) -> Iterator[str]:
        """Yields standard output and error, until the child ends or overruns a limit."""
        pending = b""
        while not self._overrun:
            if self._stop.is_set():
                raise Stopped
            exited = self._has_exited()
            ready = select.select([self._output], [], [], 0 if exited else WATCH_INTERVAL_SECONDS)
            data = os.read(self._output.fileno(), READ_BYTES) if ready[0] else b""
            if exited and not data:
                break
            if ready[0] and not data:
                time.sleep(WATCH_INTERVAL_SECONDS / 10)  # It has closed its output, and will exit.
            *whole, pending = (pending[-READ_BYTES:] + data).split(b"\n")
            yield from (line.decode("utf-8", "replace") for line in whole)
            self._overrun = self._check_limits()
        if pending:
            yield pending.decode("utf-8", "replace")

    @property
    def exit_status(self) -> int:
        return self._process.returncode

    def violent_end(self) -> Optional[tuple[Status, str]]:
        """Why the child ended, unless it exited by itself."""
        if not self._overrun and self.exit_status < 0:
            return Status.CRASH, f"killed by a signal: {signal.strsignal(-self.exit_status)}"
        return self._overrun

    def _has_exited(self) -> bool:
        return bool(os.waitid(os.P_PID, self._process.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT))

    def _check_limits(self) -> Optional[tuple[Status, str]]:
        if time.monotonic() > self._deadline:
            return Status.TIMEOUT, f"no result after {self._allowed_seconds:g} s"
        # Resident memory, since a driver may reserve far more address space than it uses.
        pages = int(Path(f"/proc/{self._process.pid}/statm").read_text().split()[1])
        if pages * os.sysconf("SC_PAGE_SIZE") > self._memory_mib << 20:
            return Status.CRASH, f"used more than the memory cap of {self._memory_mib} MiB"
        return None
