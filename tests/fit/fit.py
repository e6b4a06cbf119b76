"""Fits each of detection's models in turn, once without each fold of the real files and once with all.

A case's features always come from models that never saw its fold, and so do the figures.
"""

import argparse
import importlib.util
import json
import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from cases import FOLDS, Case, own_cases, parse, real_cases
from forests import Examples, fitted
from invented import Inventor
from records import packed_case
from stages import STAGES, Stage

ROOT = Path(__file__).parents[2]
WEIGHTS = ROOT / "src/detect/weights"
WORK = ROOT / "target/fit"
CORES = ThreadPoolExecutor(os.cpu_count())

VARIANTS = 12
INVENTED_A_FOLD = 1800
PACKED_A_FOLD = 300
WEIGHT_OF_REAL = 10
WEIGHT_OF_VARIANT = 1.2


def all_cases(corpora: list[Path]) -> list[Case]:
    real, own = real_cases(corpora), own_cases(ROOT / "tests/support/tables.txt")
    cases = [replace(case, weight=WEIGHT_OF_REAL) for case in real + own]
    for fold in range(FOLDS):
        sources = [case for case in real if case.fold == fold]
        inventor = Inventor(fold, sources)
        made = [replace(inventor.variant(case), weight=WEIGHT_OF_VARIANT) for case in sources * VARIANTS + own]
        made += [inventor.case() for _ in range(INVENTED_A_FOLD)]
        made += [packed_case(inventor.rng, sources) for _ in range(PACKED_A_FOLD)]
        cases += [replace(case, fold=fold) for case in made]
    return cases


class Fitting:
    def __init__(self, tests: Path, scorer: Path, cases: list[Case]) -> None:
        self.tests, self.scorer, self.cases = tests, imported(scorer), cases
        (WORK / "inputs").mkdir(parents=True, exist_ok=True)
        for index, case in enumerate(cases):
            if not case.folder:
                self.input(index).write_text("".join(f"{line.text}\n" for line in case.lines))

    def input(self, index: int) -> Path:
        folder = self.cases[index].folder
        return folder / "input.txt" if folder else WORK / f"inputs/{index}.txt"

    def judge(self, case: Case, csv: str) -> dict[str, Any]:
        return dict(self.scorer.judge(case.folder, parse(csv)))

    def in_fold(self, fold: int) -> list[int]:
        return [index for index, case in enumerate(self.cases) if (case.fold or 0) == fold]

    def ask(self, stage: str, fold: int, indexes: list[int]) -> list[dict[str, Any]]:
        """What gutter makes of some cases, with the weights that were fitted without this fold."""
        folder = WORK / str(fold)
        folder.mkdir(exist_ok=True)
        with (folder / "jobs.jsonl").open("w") as jobs:
            for index in indexes:
                lines = {"header": self.cases[index].header_numbers(), "rows": self.cases[index].numbers("row")}
                print(json.dumps({"stage": stage, "input": str(self.input(index)), **lines}), file=jobs)
        command = [str(self.tests), "--ignored", "--quiet", "--nocapture", "write_examples"]
        subprocess.run(command, env=os.environ | {"GUTTER_FITTING": str(folder)}, stdout=subprocess.DEVNULL, check=True)
        with (folder / "answers.jsonl").open() as answers:
            return list(map(json.loads, answers))

    def examples(self, stage: Stage) -> Examples:
        names: list[str] = []
        features, rows = [], []
        chosen = [[at for at in self.in_fold(fold) if stage.learns_from(self.cases[at])] for fold in range(FOLDS)]
        for fold, answers in enumerate(CORES.map(lambda fold: self.ask(stage.name, fold, chosen[fold]), range(FOLDS))):
            for index, answer in zip(chosen[fold], answers):
                case, names = self.cases[index], answer["names"] or names
                labels = stage.label(case, answer["about"], self.judge) if answer["about"] else []
                rows += [
                    (-1 if label is None else label, case.weight, -1 if case.fold is None else fold, index)
                    for label in labels
                ]
            features.append(np.fromfile(WORK / f"{fold}/features.f32", "<f4").reshape(-1, len(names)))
        table = np.array(rows)
        used = table[:, 0] >= 0
        labels, weights, folds, cases = table[used].T
        return Examples(
            names, np.concatenate(features)[used], labels.astype(int), weights, folds.astype(int), cases.astype(int)
        )

    def fit(self, stage: Stage) -> None:
        examples = self.examples(stage)
        print(f"{stage.name}: {len(examples.labels)} examples of {len(examples.names)} features", flush=True)
        folders = {None: WORK} | {fold: WORK / str(fold) for fold in range(FOLDS)}
        for fold, weights in zip(folders, CORES.map(lambda fold: fitted(examples, stage.size, fold), folders)):
            (folders[fold] / f"{stage.name}.bin").write_bytes(weights)

    def results(self) -> list[dict[str, Any]]:
        results = []
        for fold in range(FOLDS):
            indexes = [index for index in self.in_fold(fold) if self.cases[index].folder]
            for index, outcome in zip(indexes, self.ask("outcome", fold, indexes)):
                case = self.cases[index]
                facts = {"warned": bool(outcome["warnings"]), "corpus": case.name.split("/")[0]}
                results.append(self.judge(case, outcome["csv"]) | outcome | facts)
        return results

    def report(self) -> None:
        results = self.results()
        (WORK / "results.json").write_text(json.dumps(results))
        groups = {
            name: [it for it in results if it["corpus"] == name] for name in sorted({it["corpus"] for it in results})
        }
        for name, group in groups.items():
            print(f"{name:9}", "  ".join(f"{key}={value}" for key, value in self.scorer.summary(group).items()))


def imported(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(path.stem, path)
    assert spec and spec.loader, f"{path} is no Python file"
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+", help="folders of real files; the first holds score.py")
    parser.add_argument("--tests", type=Path, required=True, help="the binary of gutter's unit tests")
    parser.add_argument("--only", nargs="*", help="fit these models, and keep the others of the last run")
    args = parser.parse_args()
    fitting = Fitting(args.tests, args.corpora[0] / "score.py", all_cases(args.corpora))
    for stage in STAGES:
        if args.only is None or stage.name in args.only:
            fitting.fit(stage)
            shutil.copy(WORK / f"{stage.name}.bin", WEIGHTS)
    fitting.report()


if __name__ == "__main__":
    main()
