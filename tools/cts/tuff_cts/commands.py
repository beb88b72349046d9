"""The four commands, and the entry point."""

import hashlib
import json
import os
import resource
import shlex
import shutil
import signal
import sys
from argparse import Namespace
from pathlib import Path

from . import summary
from .arguments import make_parsers
from .catalogue import Catalogue, identity
from .deqp import Deqp
from .exports import write_reports
from .files import Error
from .names import full_name
from .outcome import Outcome, load, merge
from .results import FAILURES, Status, read_baselines
from .runner import Policy, Runner
from .selection import Selection
from .store import RunInfo, Store

EXIT_REGRESSION = 1
EXIT_ERROR = 2
EXIT_INTERRUPTED = 130
CASES_SHOWN = 20


def find_deqp(name: str) -> Path:
    found = shutil.which(name) or shutil.which(os.path.join(name, "deqp-vk"))
    if not found:
        raise Error(f"{name} is not a program; name your deqp-vk with --deqp or $DEQP_VK")
    return Path(found).resolve()


def driver_identity(manifest: Path) -> str:
    try:
        library = manifest.parent / str(json.loads(manifest.read_bytes())["ICD"]["library_path"])
    except (ValueError, KeyError, TypeError):
        raise Error(f"{manifest} is not a Vulkan driver's manifest") from None
    # A bare library name is left to the dynamic linker.
    return identity(library.resolve() if library.exists() else manifest)


def select(options: Namespace, catalogue: Catalogue) -> list[str]:
    if options.sample and options.one_in:
        raise Error("give --sample or --one-in, not both")
    return Selection(
        patterns=[full_name(text, "pattern") for text in options.patterns],
        lists=options.lists,
        excludes=[full_name(text, "--exclude") for text in options.exclude],
        sample_size=options.sample, one_in=options.one_in, seed=options.seed).cases(catalogue)


def present(outcome: Outcome, options: Namespace) -> int:
    limit = None if options.all else CASES_SHOWN
    summary.print_summary(outcome, options.depth, limit)
    if options.unsupported:
        summary.print_reasons("Unsupported", outcome, {Status.SKIP})
    if options.causes:
        summary.print_reasons("Causes", outcome, FAILURES)
    if options.against:
        summary.print_shortfall(outcome, load(options.against), limit)
    return 0 if outcome.is_success() else EXIT_REGRESSION


def begin_or_resume(store: Store, wanted: RunInfo) -> RunInfo:
    stored = store.read_info()
    if stored is None:
        store.write_info(wanted)
        return wanted
    changed = [name for name, value in wanted.settings.items()
               if stored.settings.get(name) != value]
    if changed:
        raise Error(f"{store.folder} holds a run with another {', '.join(changed)}; "
                    "choose another --output, or give --overwrite")
    print(f"Resuming the run in {store.folder}", file=sys.stderr)
    return stored


def run_command(options: Namespace) -> int:
    deqp = Deqp(find_deqp(options.deqp), (options.driver or options.tuff_manifest).resolve(),
                options.deqp_arguments, options.timeout, options.startup_timeout, options.memory)
    device = options.device or ("" if options.driver else "Tuff")
    baseline = read_baselines(options.baseline)
    policy = Policy(options.jobs, options.batch_size, not options.no_retry, device, baseline)
    driver = driver_identity(deqp.manifest)
    selected = select(options, Catalogue(deqp.program))
    cases = options.shard.of(selected)
    settings = {
        "deqp-vk": identity(deqp.program),
        "driver": driver,
        "command line": shlex.join(deqp.arguments),
        "environment": shlex.join(f"{name}={value}" for name, value in sorted(os.environ.items())
                                  if name.startswith("TUFF_")),
        "selection": hashlib.sha256("\n".join(selected).encode()).hexdigest(),
        "shard": f"{options.shard.number}/{options.shard.total}",
    }
    # A core file for each crash would soon fill the disk.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    store = Store(options.output)
    with store.claimed(options.overwrite):
        info = begin_or_resume(store, RunInfo(len(cases), settings))
        store.write_baseline(baseline)
        with store.open_journal() as journal:
            runner = Runner(deqp, policy, store, info, journal)
            outcome = Outcome(info, runner.results, baseline)
            try:
                runner.run(cases)
            except KeyboardInterrupt:
                present(outcome, options)
                raise
            finally:
                write_reports(store.folder, outcome)
    return present(outcome, options)


def list_command(options: Namespace) -> int:
    catalogue = Catalogue(find_deqp(options.deqp))
    cases = options.shard.of(select(options, catalogue))
    if options.lists and (unknown := set(cases).difference(catalogue.candidates(cases))):
        raise Error(f"unknown case: {', '.join(sorted(unknown))}")
    sys.stdout.writelines(f"{case}\n" for case in cases)
    return 0


def with_chosen_baseline(outcome: Outcome, options: Namespace) -> Outcome:
    if options.baseline:
        outcome.baseline = read_baselines(options.baseline)
    return outcome


def merge_command(options: Namespace) -> int:
    folders = [path if path.is_dir() else path.parent for path in options.inputs]
    if options.output.resolve() in map(Path.resolve, folders):
        raise Error(f"{options.output} holds one of the inputs; choose another --output")
    outcome = with_chosen_baseline(merge(options.inputs), options)
    store = Store(options.output)
    with store.claimed(options.overwrite):
        if store.read_info():
            raise Error(f"{store.folder} holds a run; choose another --output, or give --overwrite")
        store.write_info(outcome.info)
        store.write_baseline(outcome.baseline)
        store.write_results(outcome.results.values())
        for path in options.inputs:
            store.copy_logs_from(Store(path))
        write_reports(store.folder, outcome)
    return present(outcome, options)


def report_command(options: Namespace) -> int:
    return present(with_chosen_baseline(load(options.input), options), options)


COMMANDS = {"run": run_command, "list": list_command, "merge": merge_command,
            "report": report_command}


def main(arguments: list[str], tuff_manifest: Path) -> int:
    parser, command_parsers = make_parsers()
    if not arguments or arguments[0] not in COMMANDS:
        parser.parse_args(arguments[:1])  # Exits, with the help or an error.
    split = arguments.index("--") if "--" in arguments else len(arguments)
    known = Namespace(tuff_manifest=tuff_manifest, deqp_arguments=arguments[split + 1:])
    options = command_parsers[arguments[0]].parse_intermixed_args(arguments[1:split], known)
    for number in signal.SIGTERM, signal.SIGHUP:
        if signal.getsignal(number) != signal.SIG_IGN:  # As it is under nohup.
            signal.signal(number, signal.default_int_handler)
    try:
        status = COMMANDS[arguments[0]](options)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
    except BrokenPipeError:
        # The reader has had enough. Keep Python from complaining as it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except OSError as error:
        problem = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except Error as error:
        problem = str(error)
    print(f"tuff-cts: {problem}", file=sys.stderr)
    return EXIT_ERROR
