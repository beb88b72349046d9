"""Batches, faults, second tries, devices and resuming."""

import signal
import time
from pathlib import Path

import pytest


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process_id):
    try:
        return ") Z " in Path(f"/proc/{process_id}/stat").read_text()
    except (FileNotFoundError, ProcessLookupError):
        return True


def test_each_fault_costs_one_case(cts):
    expected = {
        "a.pass1": "Pass", "a.crash": "Crash", "a.pass2": "Pass", "a.exit": "Crash",
        "a.lost": "Fail", "a.chatty": "Pass", "a.fail": "Fail", "a.skip": "Skip", "a.warn": "Warn",
        "a.flake": "Flake", "b.pass": "Pass", "b.unbuildable.pass": "Crash", "b.z.pass": "Pass",
        "c.pass": "Pass", "c.crash_at_exit": "Crash",
    }
    cts.set_suite(*expected)
    output = cts.run("-j2", status=1)
    assert cts.statuses() == expected
    assert "Segmentation fault, after: driver: about to fall" in output
    assert "a.flake,Flake  Fail on the first try: only once" in output
    assert "\nc         1     0     0      0     0      1\n" in output


def test_a_hang_is_ended_with_all_that_it_started(cts):
    cts.set_suite("a.hang", "a.pass")
    assert "no result after 1 s" in cts.run("--timeout=1", "--no-retry", status=1)
    assert cts.statuses() == {"a.hang": "Timeout", "a.pass": "Pass"}
    wait_until(lambda: has_ended(cts.read("the suite/hung")))


def test_the_memory_cap_costs_one_case(cts):
    cts.set_suite("a.hog", "a.pass")
    assert "memory cap of 100 MiB" in cts.run("--memory=100", "--no-retry", status=1)
    assert cts.statuses() == {"a.hog": "Crash", "a.pass": "Pass"}


def test_batches_are_sorted_and_stay_within_a_group(cts):
    cts.set_suite("b.pass", "a.pass3", "a.pass1", "a.pass2")
    cts.run("--batch-size=2", "--", "--deqp-log-images=enable")
    assert [[case[8:] for case in start["cases"]] for start in cts.starts()[1:]] == [
        ["a.pass1", "a.pass2"], ["a.pass3"], ["b.pass"]]
    assert cts.starts()[-1]["--deqp-log-images"] == "enable"


def test_only_failures_keep_a_log_and_it_is_the_full_one(cts):
    cts.set_suite("a.pass1", "a.fail", "a.pass2")
    cts.run(status=1)
    assert cts.starts()[1]["--deqp-log-images"] == "disable"
    assert sorted(path.name for path in (cts.folder / "cts-results/logs").iterdir()) == [
        "dEQP-VK.a.fail.qpa", "dEQP-VK.a.fail.txt"]
    assert cts.read("cts-results/logs/dEQP-VK.a.fail.qpa").split("#beginSession\n\n")[1] == (
        "#beginTestCaseResult dEQP-VK.a.fail\nimages: enable\n#endTestCaseResult\n")


def test_the_device_is_checked_before_any_result_counts(cts):
    cts.set_suite("a.pass")
    assert "ran on 'Stand-in 1', not on 'Tuff'" in cts.run("--device=Tuff", status=2)
    assert cts.statuses() == {}
    cts.set_device(None)
    assert "VK_ERROR_INCOMPATIBLE_DRIVER" in cts.run(status=2)
    cts.set_device("Stand-in 2")
    assert "Device: Stand-in 2\n" in cts.run("--device=Stand-in")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_resumes_where_it_stopped(cts, number):
    cts.set_suite("a.fail", "a.pass1", "a.hang_once", "a.pass2")
    hung = cts.suite_folder / "hung"
    with cts.start("run", "--driver=icd.json", "-j1") as process:
        wait_until(lambda: hung.exists() and hung.read_text())
        assert "another run is using" in cts.run(status=2)
        process.send_signal(number)
        assert "2 of 4 cases have not run" in process.communicate()[0]
    assert process.returncode == 130
    wait_until(lambda: has_ended(hung.read_text()))
    assert "unfinished" in cts.call("merge", "cts-results", "-o", "merged", status=2)
    with open(cts.folder / "cts-results/journal.jsonl", "a") as journal:
        journal.write('{"case": "dEQP-VK.a.pass2", "sta')

    cts.run(status=1)
    assert [start["cases"] for start in cts.starts()[2:]] == [
        ["dEQP-VK.a.hang_once", "dEQP-VK.a.pass2"], ["dEQP-VK.a.fail"]]
    assert "Total     3     1\n" in cts.call("report", "cts-results", status=1)


def test_results_are_never_mixed_or_lost_unasked(cts, monkeypatch):
    cts.set_suite("a.pass", "b.pass")
    cts.run("a")
    assert "another selection" in cts.run("b", status=2)
    monkeypatch.setenv("TUFF_LAYOUT", "awkward")
    assert "another environment" in cts.run("a", status=2)
    assert cts.statuses() == {"a.pass": "Pass"}
    cts.run("b", "--overwrite")
    assert cts.statuses() == {"b.pass": "Pass"}
    cts.write("results.csv", "mine")
    assert "not written by tuff-cts" in cts.run("-o.", "--overwrite", status=2)
    assert cts.read("results.csv") == "mine"
