"""The names of a deqp-vk's cases. Listing the whole suite takes minutes, so only the part that is
asked for is listed, and the answer is kept.

The cache has a folder per binary. In it is a folder per listed prefix, with a compressed file per
top-level group.
"""

import gzip
import hashlib
import itertools
import os
import subprocess
import sys
import tempfile
from collections import deque
from pathlib import Path
from typing import Iterable, Iterator

from .files import Error, printable
from .names import PACKAGE, group_of

# Deeper prefixes would save little, since deqp-vk builds most of a group to list any of it.
PREFIX_COMPONENTS = 3


def identity(path: Path) -> str:
    """Text that changes when a file is rebuilt."""
    status = path.stat()
    return f"{path} ({status.st_size} bytes, modified at {status.st_mtime_ns})"


def listing_prefix(pattern: str) -> str:
    literal = ".".join(pattern.partition("*")[0].split(".")[:PREFIX_COMPONENTS])
    return f"{PACKAGE}." if PACKAGE.startswith(literal) else literal


class Catalogue:
    def __init__(self, deqp: Path) -> None:
        self._deqp = deqp
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute()
        binary = hashlib.sha256(os.fsencode(identity(deqp))).hexdigest()[:16]
        self._folder = cache / "tuff-cts" / binary

    def candidates(self, patterns: Iterable[str]) -> Iterator[str]:
        """Yields, once each, every case that one of the patterns might match."""
        covered = None
        for prefix in sorted(map(listing_prefix, patterns)):
            if covered is None or not prefix.startswith(covered):
                covered = prefix
                yield from self._cases_starting_with(prefix)

    def _cases_starting_with(self, prefix: str) -> Iterator[str]:
        self._folder.mkdir(parents=True, exist_ok=True)
        listings = [path for path in self._folder.iterdir() if prefix.startswith(path.name)]
        for file in sorted((max(listings) if listings else self._list(prefix)).iterdir()):
            if file.stem.startswith(prefix) or prefix.startswith(file.stem + "."):
                with gzip.open(file, "rt", encoding="utf-8") as lines:
                    yield from (line[:-1] for line in lines if line.startswith(prefix))

    def _list(self, prefix: str) -> Path:
        print(f"Listing {prefix}* (once for this deqp-vk)", file=sys.stderr)
        with tempfile.TemporaryDirectory(prefix=".", dir=self._folder) as scratch:
            listing = Path(scratch) / "listing"
            listing.mkdir()
            for group, cases in itertools.groupby(self._ask_deqp(prefix), group_of):
                with gzip.open(listing / f"{group}.gz", "at", 1, encoding="utf-8") as file:
                    file.writelines(f"{case}\n" for case in cases)
            try:
                listing.rename(self._folder / prefix)
            except OSError:
                # Another shard may have got there first.
                if not (self._folder / prefix).is_dir():
                    raise
        return self._folder / prefix

    def _ask_deqp(self, prefix: str) -> Iterator[str]:
        command = [str(self._deqp), "--deqp-runmode=stdout-caselist", f"--deqp-case={prefix}*",
                   f"--deqp-log-filename={os.devnull}"]
        other_lines: deque[str] = deque(maxlen=10)
        with subprocess.Popen(command, cwd=self._deqp.parent, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              encoding="utf-8", errors="replace") as process:
            try:
                for line in process.stdout or ():
                    if line.startswith("TEST: "):
                        yield line.removeprefix("TEST: ").strip()
                    elif not line.startswith("GROUP: "):
                        other_lines.append(line)
            except BaseException:
                process.kill()
                raise
        if process.returncode != 0:
            raise Error(f"{self._deqp} could not list its cases (status {process.returncode})\n"
                        + printable("".join(other_lines)).rstrip())
