"""Choosing cases: by pattern, from lists, as a sample, and by shard."""

import hashlib
import heapq
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, NamedTuple, Optional

from .catalogue import Catalogue
from .files import Error, content_lines
from .names import PACKAGE, full_name, matcher
from .results import split_row


class Shard(NamedTuple):
    number: int
    total: int

    def of(self, cases: list[str]) -> list[str]:
        return cases[self.number - 1::self.total]


def read_list(path: Path, including: tuple[Path, ...] = ()) -> Iterator[str]:
    """Yields the names and patterns in a case list, or in the first column of a results file."""
    if path.resolve() in including:
        raise Error(f"{path} includes itself")
    for place, line in content_lines(path):
        if line.startswith(("GROUP:", "sep=")):
            continue
        entry = split_row(line.removeprefix("TEST:").strip())[0]
        if entry.endswith(".txt"):
            # The suite's own must-pass list is a list of lists.
            yield from read_list(path.parent / entry, (*including, path.resolve()))
        else:
            yield full_name(entry, place)


@dataclass(frozen=True)
class Selection:
    patterns: list[str]
    lists: list[Path]
    excludes: list[str]
    sample_size: Optional[int]
    one_in: Optional[int]
    seed: int

    def cases(self, catalogue: Catalogue) -> list[str]:
        """The chosen cases, sorted. Names from lists are taken on trust, to save a listing."""
        excluded = matcher(self.excludes).match
        chosen = (case for case in self._named(catalogue) if not excluded(case))
        if self.one_in:
            cases = [case for case in chosen if self._lot(case) % self.one_in == 0]
        elif self.sample_size:
            cases = heapq.nsmallest(self.sample_size, chosen, key=self._lot)
        else:
            cases = list(chosen)
        if not cases:
            raise Error("no case is selected")
        return sorted(cases)

    def _lot(self, case: str) -> int:
        """Depends on nothing but the seed and the name, so samples agree on every machine."""
        return int.from_bytes(hashlib.sha256(f"{self.seed}:{case}".encode()).digest()[:8], "big")

    def _named(self, catalogue: Catalogue) -> Iterator[str]:
        entries = {entry for path in self.lists for entry in read_list(path)}
        listed = {entry for entry in entries if "*" not in entry}
        patterns = [*self.patterns, *(entries - listed)]
        if not patterns and not self.lists:
            patterns = [PACKAGE]
        yield from listed

        wanted = matcher(patterns).match
        unmatched = {pattern: matcher([pattern]).match for pattern in patterns}
        for case in filter(wanted, catalogue.candidates(patterns)):
            if unmatched:
                unmatched = {text: match for text, match in unmatched.items() if not match(case)}
            if case not in listed:
                yield case
        if unmatched:
            raise Error(f"unknown case or group: {', '.join(sorted(unmatched))}")
