"""A work folder with a stand-in suite, from which the tests run tuff-cts as a user does."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
PROGRAM = os.environ.get("CTS_PROGRAM", HERE.parents[1] / "build/tools/cts/tuff-cts")


class Workplace:
    def __init__(self, folder):
        self.folder = folder
        self.suite_folder = folder / "the suite"
        self.suite_folder.mkdir()
        self.deqp = self.suite_folder / "deqp-vk"
        self.deqp.write_text(f"#!{sys.executable} -S\n" + (HERE / "stand_in_deqp.py").read_text())
        self.deqp.chmod(0o755)
        self.set_device("Stand-in 1")

    def set_device(self, name):
        self.write("icd.json", json.dumps({"ICD": {"library_path": "none.so"}, "device": name}))

    def set_suite(self, *cases):
        (self.suite_folder / "suite").write_text("".join(f"dEQP-VK.{case}\n" for case in cases))

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def read(self, name):
        return (self.folder / name).read_text()

    def start(self, *arguments):
        settings = {"DEQP_VK": str(self.deqp), "XDG_CACHE_HOME": str(self.folder / "cache")}
        return subprocess.Popen([sys.executable, PROGRAM, *arguments], cwd=self.folder, text=True,
                                env=os.environ | settings,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def call(self, *arguments, status=0):
        with self.start(*arguments) as process:
            output = process.communicate()[0]
        assert process.returncode == status, output
        assert "Traceback" not in output
        return output

    def run(self, *arguments, status=0):
        return self.call("run", "--driver=icd.json", "-j1", *arguments, status=status)

    def listed(self, *arguments):
        lines = self.call("list", *arguments).splitlines()
        return [line.removeprefix("dEQP-VK.") for line in lines if line.startswith("dEQP-VK.")]

    def statuses(self, name="cts-results/results.csv"):
        rows = [line.split(",") for line in self.read(name).splitlines()]
        return {row[0].removeprefix("dEQP-VK."): row[1] for row in rows}

    def starts(self):
        return [json.loads(line) for line in self.read("the suite/starts").splitlines()]


@pytest.fixture
def cts(tmp_path):
    return Workplace(tmp_path)
