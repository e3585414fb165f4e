"""The evaluation, on a few seconds of speech. Needs tests/evaluation/requirements.txt."""

import importlib
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import numpy as np
import soundfile
from scipy import stats

ROOT = Path(__file__).resolve().parents[1]
SPEECH = Path(os.environ["SPEECH_DIR"])
sys.path.insert(0, str(ROOT / "tests"))

from evaluation import cache, dnsmos, gstreamer, measures, mmse, report  # noqa: E402
from evaluation.audio import Audio, EvaluationError, Track  # noqa: E402
from evaluation.corpus import Band, find_corpora, read_audio  # noqa: E402
from evaluation.peers import deepfilternet, framing  # noqa: E402


def narrow_speech():
    return read_audio(SPEECH / "hts2a.wav")


def wide_speech():
    audio = read_audio(SPEECH / "wia_16kHz.wav")
    return Audio(audio.samples / 2, audio.rate)


def with_noise(audio, snr_db):
    noise = np.random.default_rng(0).standard_normal(len(audio.samples))
    noise *= np.linalg.norm(audio.samples) / np.linalg.norm(noise) / 10 ** (snr_db / 20)
    return Audio(audio.samples + noise, audio.rate)


class InFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.enterContext(mock.patch.object(cache, "folder", self.folder / "cache"))

    def write(self, name, audio):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(path, audio.samples, audio.rate)


class Measures(InFolder):
    def test_pitch_error_counts_misses_false_alarms_and_deviations(self):
        times = 0.008 + 0.016 * np.arange(6)
        true_f0 = Track(times, np.array([0, 0, 100, 100, 100, 100]))
        found = Track(times, np.array([0, 100, 0, 121, 119, 100]))
        self.assertEqual(measures.pitch_error(true_f0, found, 0.096), 50)

    def test_pesq_of_a_perfect_copy_is_the_top_of_its_scale(self):
        narrow, wide = narrow_speech(), wide_speech().resampled(44100)
        self.assertAlmostEqual(measures.raw_pesq(narrow, narrow), 4.5, places=2)
        self.assertAlmostEqual(measures.wideband_pesq(wide, wide), 4.64, places=2)

    def test_si_sdr_ignores_the_level(self):
        clean = narrow_speech()
        quiet = Audio(with_noise(clean, 10).samples / 4, clean.rate)
        self.assertAlmostEqual(measures.si_sdr_db(clean, quiet), 10, delta=0.1)

    def test_speech_is_within_30_db_of_the_loudest_32_ms(self):
        levels_db = np.repeat([-31, 0, -31, -29], 4 * 128)
        found = measures.holds_speech(Audio(10 ** (levels_db / 20), 8000))
        self.assertEqual("".join(map(str, found.astype(int))), "0001111110001110")

    def test_auc_pools_frames_and_counts_ties_as_half(self):
        files = [
            measures.Score({}, np.array([False, True]), np.array([0.1, 0.5])),
            measures.Score({}, np.array([False, True]), np.array([0.5, 0.9])),
        ]
        self.assertEqual(report.pooled_auc(files), "0.875")
        self.assertEqual(report.pooled_auc([measures.Score()]), "")

    def test_t_test_is_paired(self):
        first, second = [1.1, 2.12, 3.09, 4.1], [1, 2, 3, 4]
        scores = [[measures.Score({"snr": value}) for value in row] for row in (first, second)]
        p = stats.ttest_rel(first, second).pvalue
        self.assertEqual(report.paired_difference(*scores, "snr"), f"+0.10* (p {p:.3f})")
        self.assertNotIn("*", report.paired_difference(scores[0], scores[1][::-1], "snr"))

    def test_dnsmos_has_the_values_of_speechmos(self):
        # The package needs librosa only for its P.808 score, which is not compared.
        librosa = mock.Mock(**{"power_to_db.return_value": np.zeros((120, 900))})
        with mock.patch.dict(sys.modules, librosa=librosa):
            package = importlib.import_module("speechmos.dnsmos")
        samples = with_noise(narrow_speech().resampled(16000), 20).samples
        expected = package.run(samples, 16000)
        self.assertGreater(len(dnsmos.window_seconds(4 * len(samples))), 2)
        np.testing.assert_allclose(
            dnsmos.dnsmos(samples, 16000),
            [expected[name] for name in ("sig_mos", "bak_mos", "ovrl_mos")],
            atol=1e-5,
        )


class Cache(InFolder):
    def load(self, factor):
        """A cached function, and the list of its real calls."""
        source = self.folder / "scaling.py"
        source.write_text(f"def scale(x, y):\n    calls.append(x)\n    return {factor} * x * y\n")
        scope = {"calls": []}
        exec(compile(source.read_text(), source, "exec"), scope)
        return cache.cached("numpy")(scope["scale"]), scope["calls"]

    def test_only_the_same_arguments_code_and_packages_are_recalled(self):
        scale, calls = self.load(2)
        self.assertEqual([scale(np.ones(9), 1).sum() for _ in range(2)], [18, 18])
        self.assertEqual(len(calls), 1)
        self.assertEqual(scale(np.ones(9), 2).sum(), 36)
        self.assertEqual(scale(np.r_[np.ones(8), 0], 1).sum(), 16)
        self.assertEqual(self.load(3)[0](np.ones(9), 1).sum(), 27)
        with mock.patch.object(cache, "version", return_value="0"):
            scale, calls = self.load(2)
        scale(np.ones(9), 1)
        self.assertEqual(len(calls), 1)

    def test_a_damaged_entry_is_made_again(self):
        scale = self.load(2)[0]
        scale(np.ones(9), 1)
        (entry,) = self.folder.glob("cache/*/*")
        entry.write_bytes(entry.read_bytes()[:-8])
        self.assertEqual(scale(np.ones(9), 1).sum(), 18)

    def test_an_unwritable_folder_is_named(self):
        (self.folder / "cache").touch()
        with self.assertRaisesRegex(EvaluationError, "cannot write to .*--cache"):
            self.load(2)[0](np.ones(9), 1)


class Corpora(InFolder):
    def find(self, *names):
        return find_corpora([self.folder / name for name in names], None, [5])

    def test_voicebank_is_its_test_set_however_it_is_named(self):
        for part in ("testset_wav", "trainset_28spk_wav"):
            for kind in ("clean", "noisy"):
                self.write(f"{kind}_{part}/{part}.wav", wide_speech())
        for names in ([""], ["noisy_testset_wav"], ["clean_testset_wav", "noisy_testset_wav"]):
            (corpus,) = self.find(*names)
            (item,) = corpus.items
            self.assertEqual(item.noisy.parent.name, "noisy_testset_wav")
            self.assertEqual(item.clean.parent.name, "clean_testset_wav")

    def test_noizeus_in_folders_named_clean_and_noisy_is_not_pairs(self):
        self.write("clean/sp01.wav", wide_speech())
        self.write("noisy/sp01_car_sn5.wav", wide_speech())
        (corpus,) = self.find("")
        self.assertEqual(corpus.band, Band.TELEPHONE)
        self.assertEqual(corpus.items[0].read()[0].rate, 8000)

    def test_bad_pairs_name_their_cause(self):
        speech = wide_speech()
        self.write("clean/a.wav", speech)
        for cause, name, audio in (
            ("differ in length", "a", Audio(speech.samples[1:], speech.rate)),
            ("differ in sample rate", "a", Audio(speech.samples, 22050)),
            ("only silence", "a", Audio(0 * speech.samples, speech.rate)),
            ("shorter than", "a", Audio(speech.samples[:100], speech.rate)),
            ("b.wav: no file of that name", "b", speech),
        ):
            self.write(f"noisy/{name}.wav", audio)
            with self.subTest(cause), self.assertRaisesRegex(EvaluationError, cause):
                self.find("")[0].items[0].read()

    def test_folders_without_a_corpus_are_refused(self):
        self.assertRaisesRegex(EvaluationError, "no such folder", self.find, "absent")
        self.assertRaisesRegex(EvaluationError, "found no file", self.find, "")


class Systems(InFolder):
    def test_a_peer_is_aligned_and_its_latency_counts_its_frame(self):
        speech = wide_speech()
        late = np.roll(framing.in_frames(speech, 48000, 480), 2, axis=0)
        result = framing.aligned(late, 48000, speech)
        self.assertAlmostEqual(result.latency_seconds, 0.03)
        self.assertGreater(measures.snr_db(speech, result.audio), 30)

    def test_deepfilternet_keeps_nothing_from_the_file_before(self):
        frames = framing.in_frames(with_noise(wide_speech(), 10), 48000, 480)[:40].astype("f")
        first, second = (deepfilternet.deepfilternet_frames.__wrapped__(frames) for _ in range(2))
        self.assertTrue(first.any())
        np.testing.assert_array_equal(first, second)

    def test_a_message_is_dated_at_its_middle(self):
        messages = [{"timestamp": "20000000", "duration": "10000000", "f0": "110"}]
        self.assertEqual(gstreamer.field_track(messages, "f0"), Track([0.025], [110]))
        self.assertIsNone(gstreamer.field_track(messages, "speech-probability"))

    def test_method_5_follows_a_step_in_the_noise(self):
        levels = np.repeat([1, 1000], [100, 400])[:, None]
        powers = levels * np.random.default_rng(0).exponential(size=(500, mmse.BINS))
        error_db = 10 * np.log10((mmse.track_noise(powers) / levels).mean(axis=1))
        np.testing.assert_allclose(error_db[[99, 499]], 0, atol=1.5)
        self.assertLess(error_db[105], -10)

    def test_method_5_smooths_without_bias(self):
        noise = np.random.default_rng(0).standard_normal((500, mmse.FRAME))
        powers = np.abs(np.fft.rfft(noise * np.hanning(mmse.FRAME))) ** 2
        smoothed = mmse.smooth_in_cepstrum(powers)[100:]
        self.assertAlmostEqual(smoothed.mean() / powers.mean(), 1, delta=0.05)
        self.assertLess(smoothed.std(), powers.std() / 3)

    def test_method_5_finds_the_period_of_harmonics(self):
        cepstrum = np.zeros(mmse.BINS)
        cepstrum[[1, 64]] = 1, 2
        self.assertEqual(mmse.pitch_quefrencies(cepstrum), slice(63, 66))
        self.assertEqual(mmse.pitch_quefrencies(cepstrum / 4), slice(0))


class Command(InFolder):
    def evaluate(self, *options):
        command = [ROOT / "tests/evaluate", self.folder, "--jobs", "1", "--cache", cache.folder]
        environment = os.environ | {"PYTHONWARNINGS": "default"}
        return subprocess.run([*command, *options], capture_output=True, text=True, env=environment)

    def means(self, *options):
        """The table of means, by system and heading, and all that was printed."""
        done = self.evaluate("--pictures", self.folder / "pictures", *options)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn("Warning", done.stderr)
        lines = done.stdout.split("## Means")[1].strip().splitlines()[2:]
        header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
        return {
            name.split()[0]: {h: float(c) for h, c in zip(header[1:], cells, strict=True) if c}
            for name, *cells in rows
        }, done.stdout

    def test_a_download_of_noizeus(self):
        for sentence, source in (("sp24", "hts2a"), ("sp01", "morig")):
            speech = read_audio(SPEECH / f"{source}.wav")
            self.write(f"clean/{sentence}.wav", speech)
            self.write(f"car/5dB/{sentence}_car_sn5.wav", with_noise(speech, 5))
        means, printed = self.means("--measures", "pesq", "snr", "pitch", "auc")

        self.assertEqual(means["method-1"]["SNR dB"], 5)
        ours = ("classic", "neural", "classic-low-latency", "neural-low-latency")
        for system in (*ours, "method-4", "method-5", "speexdsp", "rnnoise"):
            self.assertGreater(means[system]["SNR dB"], 6, system)
        for system in ("webrtc", "webrtcdsp", "deepfilternet3"):
            self.assertGreater(means[system]["PESQ"], means["method-1"]["PESQ"], system)
        for system in (*ours, "praat", "swift-f0"):
            self.assertLess(means[system]["pitch error %"], 25, system)
        for system in (*ours, "rnnoise"):
            self.assertGreater(means[system]["speech AUC"], 0.75, system)
        self.assertRegex(printed, r"(?s)Method 4 minus method 5.*\| PESQ +\| [+-]\d\.\d+\*? \(p ")
        self.assertNotIn("DNSMOS", printed)
        self.assertTrue((self.folder / "pictures/sp24_car_sn5.png").exists())

    def test_pairs_at_48_khz(self):
        speech = wide_speech().resampled(48000)
        self.write("clean_testset_wav/p1.wav", speech)
        self.write("noisy_testset_wav/p1.flac", with_noise(speech, 5))
        means = self.means()[0]

        unprocessed = means.pop("unprocessed")
        self.assertAlmostEqual(unprocessed["SI-SDR dB"], 5, delta=0.1)
        self.assertAlmostEqual(unprocessed["clean wideband PESQ"], 4.64, places=2)
        self.assertEqual(len(means), 8)
        for system, row in means.items():
            self.assertGreater(row["wideband PESQ"], unprocessed["wideband PESQ"], system)
            self.assertGreater(row["STOI"], 0.6, system)
        self.assertGreater(means["neural"]["DNSMOS background"], unprocessed["DNSMOS background"])
        self.assertAlmostEqual(means["webrtc"]["latency ms"], 16, delta=1)
        self.assertTrue((self.folder / "pictures/p1.png").exists())
        self.assertEqual(len(list(cache.folder.glob("dnsmos/*"))), 1 + len(means))

    def test_choices_that_give_nothing_are_refused(self):
        for folder in ("clean", "noisy"):
            self.write(f"{folder}/a.wav", wide_speech())
        self.assertIn("praat is not for a wideband", self.evaluate("--systems", "praat").stderr)
        for name in ("b", "b_car_sn5"):
            self.write(f"{name}.wav", narrow_speech())
        done = self.evaluate("--systems", "praat", "--measures", "stoi")
        self.assertIn("none of these measures applies", done.stderr)

    def test_a_missing_clean_sentence_is_named(self):
        self.write("car/sp24_car_sn5.wav", narrow_speech())
        done = self.evaluate()
        self.assertEqual(done.returncode, 1)
        self.assertIn("its clean sentence sp24.wav is in no folder", done.stderr)


if __name__ == "__main__":
    unittest.main()
