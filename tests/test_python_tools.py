"""Training, end to end on a few seconds of speech. Needs .ci/requirements.txt."""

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
sys.path.insert(0, str(ROOT))

from training.recurrence import run_gru  # noqa: E402


def run(script, *arguments):
    return subprocess.run([ROOT / script, *map(str, arguments)], capture_output=True, text=True)


class PythonTools(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.rng = np.random.default_rng(0)

    def test_own_gru_has_pytorchs_gradients(self):
        gru, inputs, state = torch.nn.GRU(8, 8), torch.randn(5, 3, 8), torch.randn(3, 8)
        leaves = [inputs.requires_grad_(), *gru.parameters()]
        outputs = run_gru(gru, inputs, state), gru(inputs, state[None])[0]
        ours, theirs = (torch.autograd.grad(output.sin().sum(), leaves) for output in outputs)
        torch.testing.assert_close(ours, theirs)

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
