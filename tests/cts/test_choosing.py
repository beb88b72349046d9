"""Patterns, lists, samples and shards."""

import hashlib

import pytest

SUITE = ["api.smoke.b", "api.smoke.a", "api.smoke_2.a", "draw.lines.a", "draw_more.x"]
NUMBERED = [f"group{n % 3}.pass{n}" for n in range(90)]
LIST = "dEQP-VK.api.smoke.a\ndEQP-VK.draw.lines.a\n"


def test_patterns_name_cases_and_whole_groups(cts):
    cts.set_suite(*SUITE)
    assert cts.listed("api.smoke") == ["api.smoke.a", "api.smoke.b"]
    assert cts.listed("dEQP-VK.draw", "draw.lines.a") == ["draw.lines.a"]
    assert cts.listed("dr*", "-x", "*.lines") == ["draw_more.x"]
    assert cts.listed("*.a") == ["api.smoke.a", "api.smoke_2.a", "draw.lines.a"]
    assert cts.listed() == sorted(SUITE)


def test_only_the_needed_part_is_listed_and_once_for_a_binary(cts):
    cts.set_suite(*SUITE)
    for pattern in "api", "api.smoke.a", "draw.lines.*", "api":
        cts.listed(pattern)
    cts.deqp.write_text(cts.deqp.read_text() + "# rebuilt\n")
    cts.listed("api")
    asked = [start["--deqp-case"] for start in cts.starts()]
    assert asked == ["dEQP-VK.api*", "dEQP-VK.draw.lines*", "dEQP-VK.api*"]


def test_a_failed_listing_is_not_kept(cts):
    assert "could not list its cases" in cts.call("list", status=2)
    cts.set_suite(*SUITE)
    assert cts.listed() == sorted(SUITE)


@pytest.mark.parametrize("saved", [
    LIST.replace("\n", "\r\n").encode("utf-8-sig"),
    LIST.replace("\n", "\r").encode(),
    LIST.encode("utf-16"),
    LIST.encode("utf-16-be"),
    LIST.encode("utf-32"),
    "# caf\xe9\n\n  api.smoke.a\t# why\n\ndraw.lines.a\napi.smoke.a".encode("cp1252"),
    b"GROUP: dEQP-VK.api\nTEST: dEQP-VK.api.smoke.a\nTEST: dEQP-VK.draw.lines.a\n",
    b'"dEQP-VK.api.smoke.a",Fail\n,\ndEQP-VK.draw.*,Crash\n',
    b"inner.txt\n",
])
def test_lists_read_the_same_however_they_were_saved(cts, saved):
    cts.set_suite(*SUITE)
    cts.write("inner.txt", LIST)
    (cts.folder / "list.txt").write_bytes(saved)
    assert cts.listed("--list=list.txt") == ["api.smoke.a", "draw.lines.a"]


def test_unknown_cases_are_named(cts):
    cts.set_suite(*SUITE)
    assert "unknown case or group: dEQP-VK.api.smok\n" in cts.run("draw", "api.smok", status=2)
    cts.write("list.txt", "api.smoke.a\napi.smoke.typo\n")
    assert "unknown case: dEQP-VK.api.smoke.typo\n" in cts.call("list", "-llist.txt", status=2)
    assert "Unknown cases (1):\n  dEQP-VK.api.smoke.typo" in cts.run("-llist.txt", status=1)
    assert cts.statuses() == {"api.smoke.a": "Pass", "api.smoke.typo": "Missing"}


@pytest.mark.parametrize("text, complaint", [
    ("api.smoke.a\n../x y\n", "list.txt:2: '../x y' is not a case name"),
    ("# nothing\n", "no case is selected"),
    ("list.txt\n", "includes itself"),
])
def test_bad_lists_are_refused(cts, text, complaint):
    cts.write("list.txt", text)
    assert complaint in cts.run("--list=list.txt", status=2)


def test_samples_follow_the_documented_rule(cts):
    def lot(case):
        return int(hashlib.sha256(f"7:dEQP-VK.{case}".encode()).hexdigest()[:16], 16)

    cts.set_suite(*NUMBERED)
    assert cts.listed("--sample=10", "--seed=7") == sorted(sorted(NUMBERED, key=lot)[:10])
    assert cts.listed("--one-in=5", "--seed=7") == sorted(c for c in NUMBERED if lot(c) % 5 == 0)
    assert cts.listed("--sample=1000") == sorted(NUMBERED)


def test_shards_divide_a_sample_evenly(cts):
    cts.set_suite(*NUMBERED)
    shards = [cts.listed("--sample=20", f"--shard={number}/3") for number in (1, 2, 3)]
    assert list(map(len, shards)) == [7, 7, 6]
    assert sorted(sum(shards, [])) == cts.listed("--sample=20")
    assert "I from 1 to N" in cts.call("list", "--shard=0/3", status=2)
