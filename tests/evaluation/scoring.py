"""Runs a system over a corpus at its best setting."""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from tqdm import tqdm

from .audio import Runner
from .corpus import Corpus, Item
from .measures import Score, score
from .systems import System


@dataclass
class Row:
    system: str
    setting: str
    noisy: list[Score]
    clean: list[Score] = field(default_factory=list)
    pitch_corpus: list[Score] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"{self.system} ({self.setting})" if self.setting else self.system


def score_all(
    pool: Executor, label: str, runner: Runner, items: list[Item], measures: set[str]
) -> list[Score]:
    scores = pool.map(partial(score, runner, measures), items)
    return list(tqdm(scores, label, len(items), leave=False, mininterval=1))


def best_setting(pool: Executor, name: str, system: System, items: list[Item]) -> str:
    """By PESQ, or for a pitch tracker by its error."""
    measure, sign = ("pitch", -1) if system.pitch_only else ("pesq", 1)

    def merit(setting: str) -> float:
        scores = score_all(pool, f"{name} {setting}", system.settings[setting], items, {measure})
        return sign * float(np.mean([one.values[measure] for one in scores]))

    settings = list(system.settings)
    return max(settings, key=merit) if len(settings) > 1 else settings[0]


def evaluate(
    pool: Executor,
    name: str,
    system: System,
    corpus: Corpus,
    pitch_corpus: list[Item],
    measures: set[str],
) -> Row:
    setting = best_setting(pool, name, system, corpus.items)
    runner = system.settings[setting]
    row = Row(name, setting, score_all(pool, name, runner, corpus.items, measures))
    if "clean-pesq" in measures and not system.pitch_only:
        row.clean = score_all(pool, f"{name}, clean", runner, corpus.clean_sentences(), {"pesq"})
    if pitch_corpus and "pitch" in row.noisy[0].values:
        runner = system.settings[best_setting(pool, name, system, pitch_corpus)]
        row.pitch_corpus = score_all(pool, f"{name}, pitch corpus", runner, pitch_corpus, {"pitch"})
    return row
