"""The command line."""

import math
import os
import re
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path

from .selection import Shard


def count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def seconds(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
    return float(text)


def shard(text: str) -> Shard:
    parts = re.fullmatch(r"(\d+)/(\d+)", text)
    if not parts or not 1 <= int(parts[1]) <= int(parts[2]):
        raise ArgumentTypeError(f"{text!r} is not I/N with I from 1 to N")
    return Shard(int(parts[1]), int(parts[2]))


def add_selection(parser: ArgumentParser) -> None:
    parser.add_argument("--deqp", metavar="PATH", default=os.environ.get("DEQP_VK", "deqp-vk"),
                        help="the suite's program (default: $DEQP_VK, or deqp-vk on PATH)")
    add = parser.add_argument_group("choosing cases").add_argument
    add("patterns", nargs="*", metavar="PATTERN",
        help="a case or group, with * for any text; dEQP-VK. may be left out (default: all)")
    add("-l", "--list", type=Path, action="append", default=[], metavar="FILE", dest="lists",
        help="add the cases that a file names")
    add("-x", "--exclude", action="append", default=[], metavar="PATTERN", help="leave cases out")
    add("--sample", type=count, metavar="N", help="take a sample of N cases")
    add("--one-in", type=count, metavar="N", help="take a sample of about one case in N")
    add("--seed", type=int, default=0, help="the sample's seed (default: 0)")
    add("--shard", type=shard, default=Shard(1, 1), metavar="I/N", help="take part I of N, from 1")


def add_running(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("running").add_argument
    add("--driver", type=Path, metavar="MANIFEST", help="the driver's JSON file (default: Tuff)")
    add("--device", metavar="TEXT",
        help="stop unless the device's name contains TEXT (default: Tuff, if no --driver is given)")
    add("-j", "--jobs", type=count, default=len(os.sched_getaffinity(0)), metavar="N",
        help="processes at a time (default: one per CPU)")
    add("--batch-size", type=count, default=1000, metavar="N",
        help="most cases per process (default: %(default)s)")
    add("--timeout", type=seconds, default=60, metavar="SECONDS",
        help="time for each case (default: %(default)s)")
    add("--startup-timeout", type=seconds, default=300, metavar="SECONDS",
        help="time for deqp-vk to reach a case (default: %(default)s)")
    add("--memory", type=count, default=8192, metavar="MIB",
        help="resident memory for each process (default: %(default)s)")
    add("--no-retry", action="store_true", help="give failures no second try")


def add_output(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, default=Path("cts-results"), metavar="FOLDER",
                        help="where the results go (default: %(default)s)")
    parser.add_argument("--overwrite", action="store_true",
                        help="discard the results that the folder holds")


def add_reporting(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reporting").add_argument
    add("-b", "--baseline", type=Path, action="append", default=[], metavar="FILE",
        help="a CSV file of expected failures; may be repeated")
    add("--depth", type=count, default=1, metavar="N", help="count by groups N levels deep")
    add("--all", action="store_true", help="name every case that needs a look")
    add("--unsupported", action="store_true", help="count the reasons for unsupported cases")
    add("--causes", action="store_true", help="count the messages of regressions")
    add("--against", type=Path, metavar="RESULTS", help="name the cases that only RESULTS passes")


def make_parsers() -> tuple[ArgumentParser, dict[str, ArgumentParser]]:
    """The program's parser, and that of each command."""
    parser = ArgumentParser(
        prog="tuff-cts", description="Runs the Khronos Vulkan conformance suite on a driver.",
        epilog="Exit status: 0 if nothing regressed, 1 if something did, 2 on an error.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    run = commands.add_parser("run", help="run cases, or resume a run",
                              epilog="Arguments after -- go to deqp-vk.")
    for add in add_selection, add_running, add_output, add_reporting:
        add(run)

    add_selection(commands.add_parser("list", help="print the cases that `run` would take"))

    merge = commands.add_parser("merge", help="join the results of shards")
    merge.add_argument("inputs", type=Path, nargs="+", metavar="RESULTS",
                       help="a run's folder, or a results.csv")
    add_output(merge)
    add_reporting(merge)

    report = commands.add_parser("report", help="summarise a run")
    report.add_argument("input", type=Path, metavar="RESULTS",
                        help="a run's folder, or a results.csv")
    add_reporting(report)
    return parser, commands.choices
