"""Training and evaluation, end to end on a few seconds of speech. Needs .ci/requirements.txt."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import soundfile
import torch

ROOT = Path(__file__).resolve().parents[1]
SPEECH = Path(os.environ["SPEECH_DIR"])
sys.path[:0] = [str(ROOT), str(ROOT / "tests")]

from evaluation.corpus import Track  # noqa: E402
from evaluation.measures import pitch_error, raw_pesq  # noqa: E402

from training.recurrence import run_gru  # noqa: E402


def run(script, *arguments):
    return subprocess.run([ROOT / script, *map(str, arguments)], capture_output=True, text=True)


class PythonTools(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.rng = np.random.default_rng(0)

    def test_pitch_error_counts_misses_false_alarms_and_deviations(self):
        times = 0.008 + 0.016 * np.arange(6)
        true_f0 = Track(times, np.array([0, 0, 100, 100, 100, 100]))
        found = Track(times, np.array([0, 100, 0, 121, 119, 100]))
        self.assertEqual(pitch_error(true_f0, found, 0.096), 50)

    def test_raw_pesq_of_a_perfect_copy_is_4_5(self):
        speech = soundfile.read(SPEECH / "hts1a.wav")[0]
        self.assertAlmostEqual(raw_pesq(speech, speech), 4.5, places=2)

    def test_own_gru_has_pytorchs_gradients(self):
        gru, inputs, state = torch.nn.GRU(8, 8), torch.randn(5, 3, 8), torch.randn(3, 8)
        leaves = [inputs.requires_grad_(), *gru.parameters()]
        outputs = run_gru(gru, inputs, state), gru(inputs, state[None])[0]
        ours, theirs = (torch.autograd.grad(output.sin().sum(), leaves) for output in outputs)
        torch.testing.assert_close(ours, theirs)

    def test_evaluation_reads_a_download_of_noizeus(self):
        for folder in ("clean", "car/5dB"):
            (self.folder / folder).mkdir(parents=True)
        speech = soundfile.read(shutil.copy(SPEECH / "hts2a.wav", self.folder / "clean/sp24.wav"))[
            0
        ]
        noise = self.rng.standard_normal(len(speech))
        noise *= np.linalg.norm(speech) / np.linalg.norm(noise) / 10**0.25
        soundfile.write(self.folder / "car/5dB/sp24_car_sn5.wav", speech + noise, 8000)

        done = run("tests/evaluate", self.folder, "--pictures", self.folder / "pictures")
        self.assertEqual(done.returncode, 0, done.stderr)
        rows = (line.split("|") for line in done.stdout.split("## Means")[1].splitlines()[4:-1])
        snr = {cells[1].split()[0]: cells[4].strip() for cells in rows}
        self.assertEqual(snr["method-1"], "5.00")
        for system in ("method-4", "classic", "neural", "speexdsp", "rnnoise"):
            self.assertGreater(float(snr[system]), 6, system)
        self.assertTrue((self.folder / "pictures/sp24_car_sn5.png").exists())

        done = run("tests/evaluate", self.folder / "car")
        self.assertIn("its clean sentence sp24.wav is in no folder", done.stderr)

    def test_training_is_seeded_and_resumes(self):
        for folder in ("speech", "noise"):
            (self.folder / folder).mkdir()
        for name in ("hts1a", "hts2a", "morig"):
            shutil.copy(SPEECH / f"{name}.wav", self.folder / "speech")
            soundfile.write(self.folder / f"noise/{name}.wav", self.rng.random(20000) - 0.5, 8000)

        def train(out, *options):
            folders = (self.folder / name for name in ("speech", "noise", out))
            return run("training/run", *folders, "--steps", 3, *options)

        weights = []
        for out in ("first", "second", "second"):
            done = train(out)
            self.assertEqual(done.returncode, 0, done.stderr)
            weights.append((self.folder / out / "weights.bin").read_bytes())
        self.assertNotIn("spectrum", done.stdout)  # the last run had no step left to take
        self.assertEqual(len(set(weights)), 1)
        self.assertEqual(len(weights[0]), (ROOT / "core/neural/weights.bin").stat().st_size)
        self.assertIn("was made with", train("second", "--seed", 2).stderr)


if __name__ == "__main__":
    unittest.main()
