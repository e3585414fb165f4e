"""Each kind of output holds every sample, in its place, in the format that was asked for."""

import array
import struct
import unittest
from pathlib import Path

from case import (
    BYPASS,
    NOISY_SPEECH,
    ToolTest,
    convert,
    decode,
    describe,
    interleave,
    output_of,
    probe,
    read_wav,
    rms,
    run,
    sox,
    write_wav,
)


def sox_info(path):
    return output_of(f"sox --info {path}").decode()


class Default(ToolTest):
    def test_output_is_as_long_and_quieter_in_pauses(self):
        done = self.succeed(NOISY_SPEECH, "out.wav")
        self.assertRegex(done.stderr, rb"^pdenhance: wrote out.wav: 4.0 s, \d+ % voiced, .* Hz\n$")
        before, after = read_wav(NOISY_SPEECH), read_wav("out.wav")
        self.assertEqual(len(after), len(before))
        quietest = [
            min(rms(x[n : n + 800]) for n in range(800, 30000, 800)) for x in (before, after)
        ]
        self.assertLess(quietest[1], quietest[0] / 3)

    def test_the_extension_names_the_format(self):
        sox("in.wav -r 48000 -c 2 -b 24 wide.wav")
        codecs = {"WAV": "pcm_s16le", "flac": "flac", "opus": "opus", "ogg": "vorbis", "mp3": "mp3"}
        for extension, codec in codecs.items():
            with self.subTest(extension):
                name = f"out.{extension}"
                self.succeed(BYPASS, "wide.wav", name)
                self.assertEqual(describe(name), (codec, 48000 if codec == "opus" else 8000, 1))
                self.assert_aligned(decode(name, "-ar 8000"), self.speech)
                self.assertAlmostEqual(float(probe(name)["format"]["duration"]), 2, delta=0.2)

    def test_headerless_files(self):
        forms = {
            "ulaw": "-r 8000 -t ul",
            "alaw": "-r 8000 -t al",
            "gsm": "-t gsm",
            "sln": "-r 8000 -t s16",
            "sln16": "-r 16000 -t s16",
        }
        for extension, form in forms.items():
            with self.subTest(extension):
                self.succeed(BYPASS, "in.wav", f"out.{extension}")
                found = array.array("h", sox(f"-c 1 {form} out.{extension} -r 8000 -t s16 -"))
                self.assert_aligned(found, self.speech, extra=159 * (extension == "gsm"))

    def test_encodings(self):
        codecs = {
            "pcm16": "pcm_s16le",
            "pcm24": "pcm_s24le",
            "float": "pcm_f32le",
            "ulaw": "pcm_mulaw",
            "alaw": "pcm_alaw",
            "gsm": "gsm_ms",
        }
        for encoding, codec in codecs.items():
            with self.subTest(encoding):
                self.succeed(BYPASS, "--encoding", encoding, "in.wav", "out.wav")
                self.assertEqual(describe("out.wav"), (codec, 8000, 1))
                self.assert_aligned(decode("out.wav"), self.speech, extra=319 * (encoding == "gsm"))
        self.fail_with("has no encoding ulaw", "--encoding=ulaw", "in.wav", "out.flac")

    def test_a_wav_that_is_to_pass_4_gb_is_rf64(self):
        whole = Path("in.wav").read_bytes()
        promising = whole[:40] + struct.pack("<I", 3 << 30) + whole[44:]
        self.succeed(BYPASS, "--encoding=float", "-", "out.wav", input=promising)
        self.assertEqual(Path("out.wav").read_bytes()[:4], b"RF64")
        self.assert_same(decode("out.wav"), self.speech)

    def test_very_short_input(self):
        for length in (1, 100):
            write_wav("short.wav", self.speech[5000 : 5000 + length])
            for name in ("out.wav", "out.flac"):
                self.succeed("short.wav", name)
                self.assertEqual(len(sox(f"{name} -t s16 -")), 2 * length)


class KeepFormat(ToolTest):
    def test_bypass_gives_back_the_very_samples(self):
        forms = {
            "8.wav": "-r 11025 -b 8",
            "24.wav": "-r 96000 -b 24 -c 2",
            "float.wav": "-r 44100 -e float",
            "ulaw.wav": "-c 2 -e u-law",
            "alaw.wav": "-e a-law",
            "ten.wav": "-c 10",
            "16.flac": "-r 44100 -c 2",
            "24.flac": "-r 16000 -b 24 -c 6",
        }
        for name, options in forms.items():
            with self.subTest(name):
                sox(f"in.wav {options} {name} trim 0 4001s")
                self.succeed("-k", BYPASS, name, f"out-{name}")
                self.assertTrue(sox(f"out-{name} -t wav -") == sox(f"{name} -t wav -"))

    def test_the_encoding_crosses_between_formats(self):
        convert({"ulaw.mov": "-c:a pcm_mulaw", "24.m4a": "-c:a alac -sample_fmt s32p", "a.ogg": ""})
        sox("in.wav -e float float.wav")
        sox("in.wav a.gsm")
        cases = [
            ("ulaw.mov", "out.wav", "8-bit u-law"),
            ("24.m4a", "out.wav", "24-bit Signed Integer PCM"),
            ("a.ogg", "out.wav", "16-bit Signed Integer PCM"),
            ("a.gsm", "out.wav", "GSM"),
            ("float.wav", "out.flac", "24-bit FLAC"),
        ]
        for name, output, encoding in cases:
            with self.subTest(name):
                self.succeed("-k", BYPASS, name, output)
                self.assertIn(f"Sample Encoding: {encoding}\n", sox_info(output))

    def test_lossy_formats_keep_each_channel(self):
        channels = [self.speech, self.speech[::-1]]
        write_wav("two.wav", interleave(*channels), channels=2)
        for name, rate in (("out.opus", 48000), ("out.ogg", 32000), ("out.mp3", 48000)):
            with self.subTest(name):
                sox(f"two.wav -r {rate} wide.wav")
                self.succeed("-k", BYPASS, "wide.wav", name)
                self.assertEqual(describe(name)[1:], (rate, 2))
                found = decode(name, "-ar 8000")
                for index, wanted in enumerate(channels):
                    self.assert_aligned(found[index::2], wanted)

    def test_mp3_is_aligned_at_every_rate(self):
        for rate in (11025, 12000, 16000, 22050, 24000, 32000, 44100):
            with self.subTest(rate):
                sox(f"in.wav -r {rate} wide.wav trim 0 1")
                self.succeed("-k", BYPASS, "wide.wav", "out.mp3")
                self.assert_aligned(decode("out.mp3", "-ar 8000"), self.speech[:8000])

    def test_rates_that_the_core_or_the_format_lacks(self):
        for rate in (6000, 192000):
            with self.subTest(rate):
                sox(f"in.wav odd.wav rate {rate} trim 0 {rate + 1}s")
                self.succeed("-k", BYPASS, "odd.wav", "out.wav")
                self.assertRegex(sox_info("out.wav"), f"(?s)Rate +: {rate}\n.* {rate + 1} samples")
                self.assert_aligned(decode("out.wav", "-ar 8000"), self.speech[:8000], slack=2)
        done = self.succeed("-k", "odd.wav", "out.mp3")
        self.assertIn(b"narrowing 192000 Hz audio to 48000 Hz", done.stderr)

    def test_too_many_channels_for_the_format(self):
        sox("in.wav -c 3 three.wav")
        for name in ("out.mp3", "out.ulaw"):
            self.fail_with("--channel takes one", "-k", "three.wav", name)


class Clipping(ToolTest):
    def test_loud_input_clips_and_does_not_wrap(self):
        square = [32767 if n // 160 % 2 else -32768 for n in range(32000)]
        write_wav("loud.wav", square, rate=16000)  # overshoots when it is narrowed
        for encoding in ("pcm16", "ulaw"):
            self.succeed(BYPASS, "--encoding", encoding, "loud.wav", "out.wav")
            found = array.array("h", sox("out.wav -t s16 -"))
            signs = (x * square[2 * n] for n, x in enumerate(found) if 0 < n % 80 < 79)
            self.assertGreater(min(signs), 0)
            self.assertGreater(max(found), 32000)

    def test_floats_at_the_scale_of_integers_get_a_warning(self):
        header = sox("in.wav -e float -t wav -")[: -4 * len(self.speech)]
        Path("big.wav").write_bytes(header + struct.pack(f"<{len(self.speech)}f", *self.speech))
        for options in ([], ["-k"]):
            done = self.succeed(*options, "big.wav", "out.wav")
            self.assertRegex(done.stderr, b"warning: .* clipped.* scale of integers")
        self.assertNotIn(b"warning", run("in.wav", "out.wav").stderr)


if __name__ == "__main__":
    unittest.main()
