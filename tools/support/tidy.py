"""Runs clang-tidy on C++ files, many at a time.

Most of clang-tidy's time goes into the system headers, so neighbouring files are checked as one
translation unit. Those whose private names clash are moved into a further unit. A unit that was
clean is not checked again until something that it includes changes.

usage: tidy.py BUILD_FOLDER FILE...
"""

import hashlib
import json
import math
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

import build_facts

ROOT = Path(__file__).resolve().parents[2]
CONFIG = ROOT / ".clang-tidy"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "tuff-lint"
MOST_FILES_IN_UNIT = 48
FLAGS_WITH_OUTPUT = {"-o", "-c", "-MF", "-MQ"}
ERROR_PLACE = re.compile(r"^(.+?):\d+:\d+: (?:fatal )?error: ", re.MULTILINE)


@dataclass(frozen=True)
class Unit:
    """Files that are checked together."""

    build: Path
    flags: tuple[str, ...]
    files: tuple[Path, ...]

    def text(self) -> str:
        return "".join(f'#include "{file}"\n' for file in self.files)

    def holding(self, files: list[Path]) -> "Unit":
        return Unit(self.build, self.flags, tuple(files))

    def run(self, *command: str, text: str = "") -> "subprocess.CompletedProcess[str]":
        # Warnings are the build's business, and some arise only from joining files.
        return subprocess.run([*command, *self.flags, "-w"], cwd=self.build, input=text,
                              capture_output=True, encoding="utf-8", errors="replace")

    def clang(self, *options: str) -> "subprocess.CompletedProcess[str]":
        return self.run("clang++-19", "-xc++", "-", *options, text=self.text())


def compile_flags(command: str) -> tuple[str, ...]:
    words = shlex.split(command)
    first_flag = next(index for index, word in enumerate(words) if word.startswith("-"))
    flags = []
    rest = iter(words[first_flag:])
    for word in rest:
        if word in FLAGS_WITH_OUTPUT:
            next(rest)
        elif word != "-MD" and not re.match(r"-W|-f.*color|-O", word):
            flags.append(word)
    return tuple(flags)


def flags_of_files(build: Path, files: list[Path]) -> dict[Path, tuple[str, ...]]:
    """A header takes the flags of its nearest source."""
    entries = json.loads((build / "compile_commands.json").read_text())
    known = {(build / e["file"]).resolve(): compile_flags(e["command"]) for e in entries}
    flags = {}
    for file in files:
        if file in known:
            flags[file] = known[file]
        elif file.suffix == ".cpp":
            sys.exit(f"{file}: not part of the build")
        elif file.suffix == ".hpp":
            flags[file] = known[max(known, key=lambda near: len(os.path.commonpath([near, file])))]
    return flags


def plan_units(build: Path, files: list[Path]) -> list[Unit]:
    """Joins neighbouring files whose flags differ only in where they look for headers."""
    flags = flags_of_files(build, files)
    groups: dict[tuple[str, ...], list[Path]] = defaultdict(list)
    for file in sorted(flags):
        settings = sorted({flag for flag in flags[file] if not flag.startswith("-I")})
        groups[(file.relative_to(ROOT).parts[0], *settings)].append(file)
    units = []
    for group in groups.values():
        size = math.ceil(len(group) / math.ceil(len(group) / MOST_FILES_IN_UNIT))
        for start in range(0, len(group), size):
            members = group[start:start + size]
            searched = {flag: None for file in members for flag in flags[file] if flag[:2] == "-I"}
            units.append(Unit(build, (*flags[members[0]], *searched), tuple(members)))
    return sorted(units, key=lambda unit: -len(unit.files))


def generate_headers(build: Path) -> None:
    if headers := build_facts.generated_headers(build):
        subprocess.run(["ninja", "--quiet", *headers], cwd=build, check=True, stdout=sys.stderr)


def split_at_clashes(unit: Unit) -> Iterator[Unit]:
    """Yields units that compile, and single files that do not."""
    kept = list(unit.files)
    while len(kept) > 1:
        compiled = unit.holding(kept).clang("-fsyntax-only", "-ferror-limit=0")
        if compiled.returncode == 0:
            break
        blamed = {Path(place) for place in ERROR_PLACE.findall(compiled.stderr)}
        innocent = [file for file in kept if file not in blamed]
        kept = innocent if 0 < len(innocent) < len(kept) else kept[:len(kept) // 2]
    yield unit.holding(kept)
    if rest := [file for file in unit.files if file not in kept]:
        yield from split_at_clashes(unit.holding(rest))


def findings(unit: Unit) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as source:
        source.write(unit.text())
        source.flush()
        result = unit.run("clang-tidy-19", "--quiet", f"--config-file={CONFIG}", source.name, "--")
    return "" if result.returncode == 0 else result.stdout or result.stderr or "clang-tidy died\n"


def check(unit: Unit) -> str:
    """Returns what clang-tidy has to say, which is nothing for a clean unit."""
    expanded = unit.clang("-E", "-frewrite-includes").stdout
    inputs = "\0".join([expanded, CONFIG.read_text(), *unit.flags]).replace(str(ROOT), "")
    known_clean = CACHE / hashlib.sha256(inputs.encode()).hexdigest()
    if known_clean.exists():
        return ""
    report = "".join(findings(part) for part in split_at_clashes(unit))
    if not report:
        CACHE.mkdir(parents=True, exist_ok=True)
        known_clean.touch()
    return report


def main() -> int:
    build, *files = (Path(argument).resolve() for argument in sys.argv[1:])
    generate_headers(build)
    clean = True
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for report in pool.map(check, plan_units(build, files)):
            print(report, end="", flush=True)
            clean = clean and not report
    return 0 if clean else 1


if __name__ == "__main__":
    sys.exit(main())
