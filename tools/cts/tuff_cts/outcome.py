"""The results of one or more runs, as `report` and `merge` see them."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from .files import Error
from .results import FAILURES, Baseline, Result, judge, read_csv, worse
from .store import RunInfo, Store


@dataclass
class Outcome:
    info: RunInfo
    results: dict[str, Result]
    baseline: Baseline = field(default_factory=dict)

    def judged(self) -> list[Result]:
        return [judge(self.results[case], self.baseline) for case in sorted(self.results)]

    def cases_not_run(self) -> int:
        return self.info.case_count - len(self.results)

    def is_success(self) -> bool:
        return self.cases_not_run() == 0 and not any(
            judge(result, self.baseline).status in FAILURES for result in self.results.values())


def load(path: Path) -> Outcome:
    """Reads a run's folder or a results file."""
    store = Store(path)
    if path.is_dir() and (info := store.read_info()):
        return Outcome(info, store.read_results(), store.read_baseline())
    results = read_csv(path / "results.csv" if path.is_dir() else path)
    if not results:
        raise Error(f"{path} holds no results")
    return Outcome(RunInfo(len(results)), results)


def require_all_shards(runs: list[RunInfo]) -> None:
    numbers: dict[tuple[str, int], set[int]] = defaultdict(set)
    for run in runs:
        number, total = map(int, run.settings.get("shard", "1/1").split("/"))
        numbers[run.settings.get("selection", ""), total].add(number)
    for (_, total), present in numbers.items():
        if absent := [f"{n}/{total}" for n in range(1, total + 1) if n not in present]:
            raise Error(f"shard {', '.join(absent)} is not among the inputs, "
                        "or was run with another selection of cases")


def merge(paths: list[Path]) -> Outcome:
    """Where inputs share a case, its worst result is kept."""
    parts = [load(path) for path in paths]
    require_all_shards([part.info for part in parts])
    results: dict[str, Result] = {}
    for path, part in zip(paths, parts):
        if part.cases_not_run():
            raise Error(f"{path} is unfinished; run its command again to resume it")
        for case, result in part.results.items():
            results[case] = worse(results[case], result) if case in results else result
    devices = sorted({part.info.device for part in parts} - {""})
    baseline = {case: status for part in parts for case, status in part.baseline.items()}
    return Outcome(RunInfo(len(results), device=" and ".join(devices)), results, baseline)
