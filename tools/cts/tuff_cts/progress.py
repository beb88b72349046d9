"""The progress bar. Where standard error is no terminal, it is a plain line twice a minute."""

import shutil
import sys
import time

BAR_CELLS = 24
TERMINAL_INTERVAL_SECONDS = 0.1
LOG_INTERVAL_SECONDS = 30.0
CLEAR_LINE = "\r\x1b[K"


def clock(seconds: float) -> str:
    whole = round(seconds)
    return f"{whole // 3600}:{whole // 60 % 60:02}:{whole % 60:02}"


class Progress:
    def __init__(self, total: int, done_before: int) -> None:
        self._total = total
        self._done_before = done_before
        self._on_terminal = sys.stderr.isatty()
        self._interval = TERMINAL_INTERVAL_SECONDS if self._on_terminal else LOG_INTERVAL_SECONDS
        self._start = self._last_shown = time.monotonic()

    def show(self, done: int, failed: int) -> None:
        now = time.monotonic()
        if now - self._last_shown < self._interval:
            return
        self._last_shown = now
        bar = "#" * (BAR_CELLS * done // self._total)
        elapsed = now - self._start
        text = f"[{bar:-<{BAR_CELLS}}] {done}/{self._total}, {failed} failed, {clock(elapsed)}"
        if done > self._done_before:
            text += f", {clock(elapsed * (self._total - done) / (done - self._done_before))} to go"
        if self._on_terminal:
            columns = shutil.get_terminal_size().columns
            print(CLEAR_LINE + text[:columns - 1], end="", file=sys.stderr, flush=True)
        else:
            print(text, file=sys.stderr)

    def clear(self) -> None:
        if self._on_terminal:
            print(CLEAR_LINE, end="", file=sys.stderr, flush=True)
