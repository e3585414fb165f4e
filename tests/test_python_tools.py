"""Training, end to end on a few seconds of speech. Needs .ci/requirements.txt."""

import json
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
from torch.nn import functional

ROOT = Path(__file__).resolve().parents[1]
SPEECH = Path(os.environ["SPEECH_DIR"])
sys.path.insert(0, str(ROOT))

from training import talkers  # noqa: E402
from training.audio import BLOCKS_PER_SECOND, Sound, block_power  # noqa: E402
from training.corpus import Corpus, Speaker  # noqa: E402
from training.emphasis import WIDE, WIDE_ENDING, WIDE_FINISH  # noqa: E402
from training.export import export, layers_of, restore  # noqa: E402
from training.features import NORMAL  # noqa: E402
from training.layers import Gru, Shared  # noqa: E402
from training.losses import envelope_loss  # noqa: E402
from training.model import Network  # noqa: E402
from training.noises import Stage  # noqa: E402
from training.spectra import Compare, analyse  # noqa: E402
from training.synthesis import Filter  # noqa: E402
from training.tracker import LAGS, MOVES, REACH, Track, voicing_logit  # noqa: E402
from training.trainer import PHASES, Phase, blend  # noqa: E402

LIBRARY = ROOT / "build-training/training/libtraining.so"


def run_training(*arguments):
    command = [ROOT / "training/run", *map(str, arguments)]
    environment = os.environ | {"PYTHONWARNINGS": "default"}
    return subprocess.run(command, capture_output=True, text=True, env=environment)


def setUpModule():
    run_training("--help").check_returncode()  # builds the library
    os.environ["PDENHANCE_TRAINING_LIBRARY"] = str(LIBRARY)


def assert_same_with_gradients(ours, theirs, leaves):
    torch.testing.assert_close(ours, theirs, rtol=1e-3, atol=1e-3)
    gradients = (torch.autograd.grad(output.sin().sum(), leaves) for output in (ours, theirs))
    torch.testing.assert_close(*gradients, rtol=1e-3, atol=3e-3)


class OwnLayers(unittest.TestCase):
    def setUp(self):
        torch.manual_seed(0)

    def test_shared_layer_is_a_convolution(self):
        layer = Shared(96, 32, step=32, rectified=True)
        x, extra = (torch.randn(2, 3, 12 * 32, requires_grad=True) for _ in range(2))
        runs = functional.pad(x, (32, 32)).unfold(-1, 96, 32)
        theirs = (functional.linear(runs, layer.weight, layer.bias).flatten(-2) + extra).relu()
        assert_same_with_gradients(layer(x, extra), theirs, [x, extra, *layer.parameters()])

    def test_gru_is_pytorchs(self):
        for places in (1, 7):
            gru = Gru(32, Shared)
            x, state = (
                torch.randn(3, 5, places * 32, requires_grad=True),
                torch.randn(3, places * 32),
            )
            sides = (gru.from_input, gru.from_state)
            parameters = [side.weight for side in sides] + [side.bias for side in sides]
            states = [state.view(-1, 32)]
            for frame in x.unbind(1):
                states.append(torch.gru_cell(frame.reshape(-1, 32), states[-1], *parameters))
            theirs = torch.stack([each.view(3, -1) for each in states[1:]], 1)
            assert_same_with_gradients(gru(x, state), theirs, [x, *parameters])

    def test_tracker_has_the_gradients_of_its_equations(self):
        leaves = [torch.randn(2, 6, LAGS), torch.rand(2, 6), torch.randn(2, 6)]
        leaves = [leaf.requires_grad_() for leaf in leaves]
        belief = torch.rand(2, LAGS) / LAGS
        ours, logits = Track.apply(*leaves, belief)[0], []
        for evidence, trust, prior in zip(*(leaf.unbind(1) for leaf in leaves), strict=True):
            moved = functional.pad(belief, (REACH, REACH)).unfold(-1, len(MOVES), 1) @ MOVES
            logits.append(evidence + trust[:, None] * moved.log1p())
            belief = logits[-1].softmax(-1) * voicing_logit(logits[-1], prior).sigmoid()[:, None]
        assert_same_with_gradients(ours, torch.stack(logits, 1), leaves)

    def test_filter_has_the_gradients_of_its_equations(self):
        direct, copies = torch.randn(2, 3, 2, 256), torch.randn(2, 3, 2, 2, 128)
        comb, gain = (torch.rand(2, 3, *size, requires_grad=True) for size in ((2, 128), (256,)))
        change = (comb[..., None, :] * (copies - direct[..., None, :, :128])).sum(-3)
        theirs = (direct + functional.pad(change, (0, 128))) * gain[..., None, :]
        ours = torch.view_as_real(Filter.apply(direct[..., 0, :], copies, comb, gain))
        assert_same_with_gradients(ours, functional.pad(theirs, (0, 1)).mT, [comb, gain])

    def test_comparison_has_the_gradients_of_its_equations(self):
        samples, clean = torch.randn(2, 1100, requires_grad=True), torch.randn(2, 1100)
        output, target = (analyse(x)[..., :256, :] for x in (samples, clean))
        powers = [x.square().sum(-1, keepdim=True) for x in (output, target)]
        root, target_root = ((power + 1e-6) ** 0.25 for power in powers)
        with_phase = (output / root - target / target_root).square().sum(-1, keepdim=True)
        theirs = (0.7 * (root - target_root).square() + 0.3 * with_phase).sum()
        error, power, target_power = Compare.apply(samples, clean)
        torch.testing.assert_close(target_power, powers[1][..., 0])
        ours = error * power.numel() + power.sum()
        assert_same_with_gradients(ours / 100, (theirs + powers[0].sum()) / 100, [samples])


class Pauses(unittest.TestCase):
    def sentences(self, seed):
        """The power and the pitch of each block, from a talker who never rests for long."""
        rate, blocks = 16000, 6 * BLOCKS_PER_SECOND
        is_word = np.arange(blocks) % 40 < 30
        tone = np.sin(2 * np.pi * 200 * np.arange(6 * rate) / rate)
        words = Sound(np.float32(tone * np.repeat(is_word, rate // BLOCKS_PER_SECOND)), rate)
        talker = Speaker(words, 4000, np.float32([200 * is_word] * 2), is_natural=True)
        stage = Stage(np.random.default_rng(seed), Corpus([talker], [], [], None), rate, 10 * rate)
        spoken = talkers.sentences(stage, telephone=False)
        power = block_power(spoken.samples, rate)
        return power, spoken.f0[: len(power)]

    def test_sentences_open_with_a_pause_that_mostly_holds_a_faint_breath(self):
        breaths = []
        for seed in range(30):
            power, f0 = self.sentences(seed)
            first_word = np.flatnonzero(f0)[0]
            self.assertGreaterEqual(first_word, 0.3 * BLOCKS_PER_SECOND)
            breaths.append(power[: first_word - 15].max())
        self.assertLess(max(breaths), 0.03)
        self.assertTrue(12 < np.count_nonzero(np.array(breaths) > 1e-6) < 28)

    def test_sentences_keep_their_pitch_labels_in_step(self):
        for seed in range(10):
            power, f0 = self.sentences(seed)
            self.assertGreater(np.mean((power > 0.1) == (f0 > 0)), 0.93)

    def test_only_the_finish_minds_a_gain_that_drifts_in_a_pause(self):
        torch.manual_seed(0)
        level = torch.tensor([1e-4] * 48 + [1] * 48)[None, :, None]
        target = level * (1 + torch.rand(1, 96, 1)).expand(1, 96, 256)
        drifted = target.clone()
        drifted[:, :24] *= torch.linspace(1, 0.01, 24)[:, None]

        def cost(emphasis):
            ours, best = (envelope_loss(each, target, emphasis) for each in (drifted, target))
            return float(ours - best)

        self.assertAlmostEqual(cost(WIDE), 0)
        self.assertGreater(cost(WIDE_FINISH), 0.02)


class Training(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.data = self.folder / "data"
        for kind in ("speech", "noise", "rooms"):
            (self.data / kind).mkdir(parents=True)
        noise = np.random.default_rng(0).random(20000) - 0.5
        for name in ("hts1a", "hts2a", "morig"):
            shutil.copy(SPEECH / f"{name}.wav", self.data / "speech")
        soundfile.write(self.data / "noise/hiss.wav", noise, 16000)
        soundfile.write(self.data / "rooms/room.wav", noise * 0.999 ** np.arange(20000), 48000)

    def train(self, out, *options):
        return run_training(self.data, self.folder / out, "--steps", 3, *options)

    def stop_after_the_first_phase(self, out):
        progress = self.folder / out / "progress.json"
        progress.write_text(
            json.dumps(json.loads(progress.read_text()) | {"steps": {"general": 3}})
        )
        for name in ("wide", "low_latency", *(phase.name for phase in PHASES[1:])):
            (self.folder / out / f"weights/{name}.bin").unlink()

    def test_is_seeded_and_resumes(self):
        shipped = sorted((ROOT / "core/neural/weights").iterdir())
        weights = []
        for out in ("first", "second", "second"):
            done = self.train(out)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertNotIn("Warning", done.stderr)
            self.assertEqual("spectrum" in done.stdout, len(weights) < 2)  # the last has no steps
            made = (self.folder / out / "weights" / path.name for path in shipped)
            weights.append(tuple(path.read_bytes() for path in made))
        self.assertEqual(len(set(weights)), 1)
        self.assertEqual(list(map(len, weights[0])), [path.stat().st_size for path in shipped])
        self.assertIn("was made with", self.train("second", "--seed", 2).stderr)

        self.stop_after_the_first_phase("second")
        self.train("second").check_returncode()
        made = (self.folder / "second/weights" / path.name for path in shipped)
        self.assertEqual(tuple(path.read_bytes() for path in made), weights[0])

    def test_a_phase_changes_emphasis_for_its_last_sixth(self):
        phase = Phase("wide", NORMAL, WIDE, ending=WIDE_ENDING)
        spans = (range(first, first + 1000) for first in range(0, 18000, 1000))
        heard = [phase.emphasis_in(span, 18000) for span in spans]
        self.assertEqual(heard, [WIDE] * 15 + [WIDE_ENDING] * 3)

    def test_blended_weights_lie_partway_through_their_own_finish(self):
        network = Network()
        for bias, phase in enumerate(PHASES):
            for _, layer in layers_of(network):
                torch.nn.init.constant_(layer.bias, bias**2)
            export(network, NORMAL, 16000, self.folder, phase.name)
            blend(phase, self.folder)
        for name, mean, rounding in (
            ("wide", (2**2 + 4**2) / 2, 0),
            ("low_latency", 0.67 * 3**2 + 0.33 * 6**2, 1e-6),  # 0.33 is not exact in binary
        ):
            restore(network, self.folder / f"weights/{name}.bin")
            biases = torch.cat([layer.bias for _, layer in layers_of(network)])
            self.assertEqual(len(biases.unique()), 1)
            np.testing.assert_allclose(biases.detach(), mean, rtol=rounding)

    def test_reads_back_the_weights_that_it_writes(self):
        restore(network := Network(), ROOT / "core/neural/weights/wide.bin")
        export(network, NORMAL, 16000, self.folder, "wide")
        ours, shipped = (
            np.fromfile(folder / "references/wide.bin", "<f4")
            for folder in (self.folder, ROOT / "tests/core")
        )
        np.testing.assert_allclose(ours, shipped, rtol=1e-3, atol=1e-4)

    def test_names_weights_that_are_cut_short(self):
        self.train("out").check_returncode()
        self.stop_after_the_first_phase("out")
        short = self.folder / "out/weights/general.bin"
        short.write_bytes(short.read_bytes()[:-1])
        self.assertIn("general.bin: cannot read this network's weights", self.train("out").stderr)

    def test_names_the_file_that_it_cannot_read(self):
        (self.data / "noise/notes.wav").write_text("not audio")
        done = self.train("out")
        self.assertNotEqual(done.returncode, 0)
        self.assertIn("notes.wav", done.stderr)


if __name__ == "__main__":
    unittest.main()
