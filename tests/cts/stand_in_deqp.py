"""Behaves as deqp-vk does, as far as tuff-cts can tell.

The suite is the file `suite` in the current folder. The last part of a case's name says what the
case does. Each start is noted in the file `starts`.
"""

import fnmatch
import json
import os
import signal
import sys
import time

AWKWARD_MESSAGE = 'a "b", <c> & ]]> \x1b[31m\nsecond line'


def die():
    os.kill(os.getpid(), signal.SIGSEGV)


def is_first_time(case):
    first = not os.path.exists(case)
    open(case, "w").close()
    return first


def run_case(case):
    kind = case.rpartition(".")[2].rstrip("0123456789")
    if kind == "crash":
        print("driver: about to fall", file=sys.stderr)
        die()
    if kind == "exit":
        sys.exit(3)
    if kind == "hang" or (kind == "hang_once" and is_first_time(case)):
        with open("hung", "w") as file:
            file.write(str(os.fork() or time.sleep(60) or os._exit(0)))
        time.sleep(60)
    if kind == "hog":
        hoard = b"x" * (200 << 20)
        time.sleep(60 + len(hoard))
    if kind == "chatty":
        print("no end of line", end="")
    if kind == "flake" and is_first_time(case):
        return "Fail", "only once"
    return {
        "fail": ("Fail", "wrong colour"),
        "awkward": ("Fail", AWKWARD_MESSAGE),
        "skip": ("NotSupported", f"VK_EXT_absent is not supported at vktFile.cpp:{len(case)}"),
        "warn": ("QualityWarning", "rough"),
        "lost": ("DeviceLost", "gone"),
    }.get(kind, ("Pass", "fine"))


def execute(cases, options):
    with open(os.environ["VK_DRIVER_FILES"]) as manifest:
        device = json.load(manifest).get("device")
    if not device:
        sys.exit("FATAL ERROR: VK_ERROR_INCOMPATIBLE_DRIVER")
    log = open(options["--deqp-log-filename"], "w", buffering=1)
    log.write(f"#sessionInfo deviceName {device}\n#beginSession\n")
    if any(".unbuildable." in case for case in cases):
        die()
    failed = False
    for case in cases:
        print(f"\nTest case '{case}'..")
        log.write(f"\n#beginTestCaseResult {case}\nimages: {options['--deqp-log-images']}\n")
        code, message = run_case(case)
        log.write("#endTestCaseResult\n")
        print(f"  {code} ({message})")
        failed |= code in ("Fail", "DeviceLost")
        if code == "DeviceLost":
            break
    print("\nDONE!")
    if cases and cases[-1].endswith("crash_at_exit"):
        die()
    sys.exit(int(failed))


def main():
    sys.stdout.reconfigure(line_buffering=True)
    options = dict(argument.split("=", 1) for argument in sys.argv[1:])
    if len(options) != len(sys.argv) - 1:
        sys.exit("Command line option specified multiple times")
    if not os.path.exists("suite"):
        sys.exit("FATAL ERROR: no suite")
    with open("suite") as file:
        suite = file.read().split()
    wanted = []
    if "--deqp-caselist-file" in options:
        with open(options["--deqp-caselist-file"]) as file:
            wanted = file.read().split()
    with open("starts", "a") as starts:
        starts.write(json.dumps(options | {"cases": wanted}) + "\n")
    print("dEQP Core stand-in starting..")
    if options.get("--deqp-runmode") == "stdout-caselist":
        for case in fnmatch.filter(suite, options["--deqp-case"]):
            print(f"GROUP: {case.rpartition('.')[0]}\nTEST: {case}")
    else:
        execute([case for case in suite if case in wanted], options)


main()
