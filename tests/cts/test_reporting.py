"""Baselines, the stored formats, merging and summaries."""

from xml.etree import ElementTree

import pytest


def test_a_baseline_excuses_its_failures_and_no_worse_ones(cts):
    rows = [("a.fail1", "Fail", "ExpectedFail"), ("a.fail2", "Crash", "ExpectedFail"),
            ("a.fail3", "KnownFlake", "Flake"), ("a.crash1", "Crash", "ExpectedFail"),
            ("a.pass", "Fail", "UnexpectedPass"), ("a.skip", "Fail", "Skip"),
            ("b.crash", "Fail", "Crash"), ("b.fail", "Pass", "Fail")]
    cts.set_suite(*(case for case, _, _ in rows))
    cts.write("base.csv", "".join(f"# why\ndEQP-VK.{case},{entry}\n" for case, entry, _ in rows))
    cts.run("-bbase.csv", status=1)
    assert cts.statuses() == {case: verdict for case, _, verdict in rows}
    assert cts.read("cts-results/failures.csv") == (
        "dEQP-VK.a.pass,UnexpectedPass\ndEQP-VK.b.crash,Crash\ndEQP-VK.b.fail,Fail\n")
    cts.run("a", "-bbase.csv", "--overwrite")


def test_the_failures_of_one_run_serve_as_the_next_baseline(cts):
    cts.set_suite("a.fail", "a.crash", "a.pass")
    cts.run("-ofirst", status=1)
    cts.run("-bfirst/failures.csv")
    assert cts.statuses() == {"a.fail": "ExpectedFail", "a.crash": "ExpectedFail", "a.pass": "Pass"}


@pytest.mark.parametrize("saved", [
    "dEQP-VK.a.b,Fail,1.5  # a reason, with a comma\r\n".encode("utf-16"),
    b'sep=;\r\nCase;Status;Seconds\r\n"dEQP-VK.a.b";"FAIL";1,5\r\n;;\r\n',
    b"dEQP-VK.a.b\tUnexpectedImprovement(Fail)\t1.5",
])
def test_results_read_the_same_however_they_were_saved(cts, saved):
    (cts.folder / "saved.csv").write_bytes(saved)
    cts.call("merge", "saved.csv", status=1)
    assert cts.read("cts-results/results.csv") == "dEQP-VK.a.b,Fail,1.500\n"


@pytest.mark.parametrize("text, complaint", [
    ("a.b,Fail\na.c,Broken\n", "base.csv:2: expected CASE,STATUS"),
    ("a.b,Fail\na.b,Crash\n", "base.csv:2: dEQP-VK.a.b is listed as Fail and Crash"),
    ("a.*,Fail\n", "is a pattern"),
    ("a.b;Fail;1.234,5\n", "is not a number of seconds"),
    ("a.b\0,Fail\n", "is not a case name"),
    ("=1+1,Fail\n", "is not a case name"),
])
def test_bad_baselines_are_refused(cts, text, complaint):
    cts.write("base.csv", text)
    assert complaint in cts.run("-bbase.csv", status=2)


def test_messages_stay_text(cts):
    cts.set_suite("a.x.awkward", "a.x.crash", "a.x.skip", "b.pass")
    assert "\x1b" not in cts.run("--no-retry", status=1)
    root = ElementTree.fromstring(cts.read("cts-results/junit.xml"))
    assert [root.get(name) for name in ("tests", "failures", "errors", "skipped")] == list("4111")
    case = root.find("testsuite[@name='dEQP-VK.a']/testcase[@name='awkward']")
    assert case.get("classname") == "dEQP-VK.a.x"
    assert case.find("failure").get("message") == 'Fail: a "b", <c> & ]]> \ufffd[31m\nsecond line'


def test_merged_shards_equal_one_run(cts):
    cts.set_suite("a.fail1", "a.fail2", "a.skip1", "a.skip22", "b.pass")
    cts.write("base.csv", "a.fail1,Fail\n")
    cts.run("-bbase.csv", "-owhole", status=1)
    cts.run("-bbase.csv", "--shard=1/2", "-o1")
    cts.run("-bbase.csv", "--shard=2/2", "-o2", status=1)
    assert "shard 2/2 is not among the inputs" in cts.call("merge", "1", status=2)
    assert "holds one of the inputs" in cts.call("merge", "1", "2", "-o1", "--overwrite", status=2)
    output = cts.call("merge", "1", "2", "--unsupported", "--causes", status=1)
    assert cts.statuses() == cts.statuses("whole/results.csv")
    assert "Unsupported (2):\n       2  VK_EXT_absent is not supported\n" in output
    assert "Causes (1):\n       1  wrong colour\n" in output
    assert "wrong colour" in cts.read("cts-results/logs/dEQP-VK.a.fail2.txt")


def test_merging_and_comparing_plain_results(cts):
    cts.write("ours.csv", "a.x,Skip\na.y,Pass\na.z,Crash\n")
    cts.write("theirs.csv", "a.x,Pass\na.y,Fail\na.z,Fail\n")
    cts.call("merge", "ours.csv", "theirs.csv", status=1)
    assert cts.statuses() == {"a.x": "Skip", "a.y": "Fail", "a.z": "Crash"}
    output = cts.call("report", "ours.csv", "--against=theirs.csv", status=1)
    assert output.endswith("Passing only on the other run (1):\n  dEQP-VK.a.x,Skip\n")


def test_a_folder_in_format_1_stays_readable(cts):
    (cts.folder / "old").mkdir()
    cts.write("old/run.json", '{"format": 1, "case_count": 1, "settings": {}, "device": "Old"}')
    cts.write("old/journal.jsonl", '{"case": "dEQP-VK.a.b", "status": "Fail", "seconds": 0.5, '
                                   '"message": "why", "tries": 2}\n')
    assert "dEQP-VK.a.b,Fail  why" in cts.call("report", "old", status=1)
    cts.write("old/run.json", '{"format": 2}')
    assert "newer tuff-cts" in cts.call("report", "old", status=2)
