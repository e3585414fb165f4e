"""The pdenhance tool, as a user runs it."""

import array
import math
import os
import pty
import resource
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
import wave
from pathlib import Path

TOOL = os.environ["TOOL"]
SPEECH = Path(os.environ["SPEECH_DIR"], "mmt1.wav")


def read_wav(path):
    with wave.open(str(path)) as file:
        assert (file.getframerate(), file.getnchannels(), file.getsampwidth()) == (8000, 1, 2)
        return array.array("h", file.readframes(file.getnframes()))


def write_wav(path, samples, rate=8000, channels=1):
    with wave.open(str(path), "wb") as file:
        file.setparams((channels, 2, rate, 0, "NONE", ""))
        file.writeframes(array.array("h", samples).tobytes())


def rms(samples):
    return math.sqrt(sum(x * x for x in samples) / len(samples))


def launch(line):
    subprocess.run(["gst-launch-1.0", "-q", *shlex.split(line)], check=True)


def run(*arguments, **options):
    options.setdefault("stdout", subprocess.PIPE)
    return subprocess.run([TOOL, *arguments], stderr=subprocess.PIPE, timeout=120, **options)


class ToolTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)
        shutil.copy(SPEECH, "in.wav")
        self.speech = read_wav("in.wav")

    def succeed(self, *arguments, **options):
        done = run(*arguments, **options)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done

    def assert_holds_the_speech(self, path, share=1):
        output = read_wav(path)
        self.assertAlmostEqual(len(output), len(self.speech), delta=1600)  # codecs pad
        self.assertAlmostEqual(rms(output) / rms(self.speech) / share, 0.9, delta=0.2)

    def fail_with(self, cause, *arguments, **options):
        """Checks for one line that names `cause`, and that no file was made or harmed."""
        Path("out.wav").write_bytes(b"precious")
        before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}
        done = run(*arguments, **options)
        self.assertIn(done.returncode, (1, 2), done.stderr)
        self.assertEqual(len(done.stderr.splitlines()), 1, done.stderr)
        self.assertIn(cause, done.stderr.decode())
        self.assertEqual(before, {p: p.read_bytes() for p in Path().iterdir() if p.is_file()})


class Formats(ToolTest):
    def test_output_is_as_long_and_quieter_in_pauses(self):
        done = self.succeed("in.wav", "out.wav")
        self.assertRegex(done.stderr, rb"^pdenhance: wrote out.wav: 4.0 s, \d+ % voiced, .* Hz\n$")
        output = read_wav("out.wav")
        self.assertEqual(len(output), len(self.speech))
        quietest = [
            min(rms(x[n : n + 800]) for n in range(800, 30000, 800)) for x in (self.speech, output)
        ]
        self.assertLess(quietest[1], quietest[0] / 3)

    def test_reads_what_gstreamer_decodes(self):
        video = "oggmux name=mux ! filesink location=coded"
        video += " videotestsrc num-buffers=9 ! theoraenc ! mux."
        encoders = [
            "audio/x-raw,rate=44100,channels=2,format=S24LE ! wavenc",
            "audio/x-raw,rate=96000,format=F64LE ! wavenc",
            "audio/x-raw,rate=11025,format=U8 ! wavenc",
            "mulawenc ! wavenc",
            "audio/x-raw,rate=16000 ! flacenc",
            "audio/x-raw,rate=44100,channels=2 ! lamemp3enc",
            "audio/x-raw,rate=48000 ! opusenc ! oggmux",
        ]
        lines = [f"{encoder} ! filesink location=coded" for encoder in encoders]
        for line in [*lines, f"vorbisenc ! {video}"]:
            with self.subTest(line):
                launch(
                    f"filesrc location=in.wav ! wavparse ! audioconvert ! audioresample ! {line}"
                )
                self.succeed("coded", "out.wav")
                self.assert_holds_the_speech("out.wav")

    def test_reads_au(self):
        header = b".snd" + b"".join(n.to_bytes(4, "big") for n in (24, 0xFFFFFFFF, 3, 8000, 1))
        body = b"".join(x.to_bytes(2, "big", signed=True) for x in self.speech)
        Path("in.au").write_bytes(header + body)
        self.succeed("--set", "bypass=true", "in.au", "out.wav")
        self.assertEqual(read_wav("out.wav"), self.speech)

    def test_writes_what_the_extension_names(self):
        marks = {
            "flac": b"fLaC",
            "opus": b"OpusHead",
            "ogg": b"vorbis",
            "mp3": b"\xff",
            "WAV": b"WAVE",
        }
        for extension, mark in marks.items():
            with self.subTest(extension):
                self.succeed("in.wav", f"out.{extension}")
                self.assertIn(mark, Path(f"out.{extension}").read_bytes()[:40])
                self.succeed("--set", "bypass=true", f"out.{extension}", "back.wav")
                self.assert_holds_the_speech("back.wav")

    def test_speech_in_any_one_channel_survives(self):
        for channels, live in ((2, 0), (2, 1), (3, 2), (6, 3), (12, 11)):
            with self.subTest(channels=channels, live=live):
                samples = (x * (c == live) for x in self.speech for c in range(channels))
                write_wav("many.wav", samples, channels=channels)
                done = self.succeed("many.wav", "out.wav")
                self.assertEqual(done.stderr.count(f"mixing {channels} channels".encode()), 1)
                self.assert_holds_the_speech("out.wav", share=1 / channels)

    def test_follows_a_change_of_format_in_mid_file(self):
        for name, caps in (("a", "rate=16000,channels=2"), ("b", "rate=8000,channels=1")):
            launch(
                "filesrc location=in.wav ! wavparse ! audioconvert ! audioresample ! "
                f"audio/x-raw,{caps} ! vorbisenc ! oggmux ! filesink location={name}"
            )
        Path("both.ogg").write_bytes(Path("a").read_bytes() + Path("b").read_bytes())
        done = self.succeed("both.ogg", "out.wav")
        self.assertEqual(done.stderr.count(b"narrowing 16000 Hz"), 1)
        self.assertAlmostEqual(len(read_wav("out.wav")), 2 * len(self.speech), delta=400)

    def test_loud_input_clips_and_does_not_wrap(self):
        square = [32767 if n // 160 % 2 else -32768 for n in range(32000)]
        write_wav("loud.wav", square, rate=16000)  # overshoots when it is narrowed
        self.succeed("--set", "bypass=true", "loud.wav", "out.wav")
        output = read_wav("out.wav")
        self.assertTrue(all(x * square[2 * n] > 0 for n, x in enumerate(output) if 0 < n % 80 < 79))
        self.assertEqual(max(output), 32767)

    def test_a_truncated_wav_gives_what_is_there(self):
        Path("cut.wav").write_bytes(SPEECH.read_bytes()[: 44 + 20001])
        self.succeed("--set", "bypass=true", "cut.wav", "out.wav")
        self.assertEqual(read_wav("out.wav"), self.speech[:10000])


class Files(ToolTest):
    def test_any_name_works(self):
        self.succeed("in.wav", "plain.wav")
        names = [
            "a b",
            "é ü 語",
            "#1",
            "100%20",
            "a ! b",
            'it\'s "q"',
            "x:y?z",
            "$(id)",
            "l\nf",
            "\udcff",
        ]
        for name in names:
            for locale in ("C", "C.UTF-8"):
                with self.subTest(name=ascii(name), locale=locale):
                    shutil.copy("in.wav", name)
                    self.succeed(name, f"{name}.wav", env={**os.environ, "LC_ALL": locale})
                    self.assertEqual(read_wav(f"{name}.wav"), read_wav("plain.wav"))
        self.succeed(Path("#1").resolve().as_uri(), "uri.wav")
        self.assertEqual(read_wav("uri.wav"), read_wav("plain.wav"))

    def test_pipes(self):
        self.succeed("in.wav", "plain.wav")
        piped = self.succeed("--quiet", "-", "-", input=SPEECH.read_bytes())
        self.assertEqual(piped.stderr, b"")
        self.assertEqual(array.array("h", piped.stdout[44:]), read_wav("plain.wav"))
        self.succeed("--set", "bypass=true", "-", "back.wav", input=piped.stdout)
        self.assertEqual(read_wav("back.wav"), read_wav("plain.wav"))

    def test_replacing_keeps_links_and_permissions(self):
        Path("real.wav").touch(0o640)
        Path("link.wav").symlink_to("real.wav")
        self.succeed("in.wav", "link.wav")
        self.assertTrue(Path("link.wav").is_symlink())
        self.assertEqual(Path("real.wav").stat().st_mode & 0o777, 0o640)
        self.assert_holds_the_speech("real.wav")

    def test_pitch_file_is_the_same_in_every_locale(self):
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", "./de_DE.UTF-8"], check=True)
        german = {**os.environ, "LOCPATH": os.getcwd(), "LC_ALL": "de_DE.UTF-8"}
        done = self.succeed("-g", "-12.5", "--pitch", "de.csv", "in.wav", "out.wav", env=german)
        self.assertIn(b"4,0 s", done.stderr)  # the locale is in force
        self.succeed("-g", "-12.5", "--pitch", "c.csv", "in.wav", "out.wav")
        self.assertEqual(Path("de.csv").read_bytes(), Path("c.csv").read_bytes())
        header, *rows = Path("c.csv").read_text().splitlines()
        self.assertEqual(header, "time_s,f0_hz,periodicity,snr_db")
        self.assertEqual([row[:6] for row in rows[:2]], ["0.0080", "0.0240"])
        self.assertEqual(len(rows), len(self.speech) / 128)

    def test_an_interrupt_leaves_nothing_behind(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            Path("out.wav").write_bytes(b"precious")
            command = [TOOL, "--pitch", "p.csv", "-", "out.wav"]
            with subprocess.Popen(command, stdin=subprocess.PIPE) as child:
                child.stdin.write(SPEECH.read_bytes()[:50000])
                child.stdin.flush()
                while not any(path.stat().st_size for path in Path().glob(".pdenhance-*")):
                    self.assertIsNone(child.poll())
                    time.sleep(0.01)
                child.send_signal(number)
                self.assertEqual(child.wait(60), -number)
            self.assertEqual(sorted(os.listdir()), ["in.wav", "out.wav"])
            self.assertEqual(Path("out.wav").read_bytes(), b"precious")


class Options(ToolTest):
    def test_options_reach_the_element(self):
        def output(*options):
            self.succeed(*options, "in.wav", "out.wav")
            return read_wav("out.wav")

        self.assertEqual(output("--method", "neural"), output("--set", "method=neural"))
        self.assertNotEqual(output("--method", "neural"), output())
        self.assertEqual(output("--min-gain-db", "-6"), output("--set=min-gain-db=-6"))
        self.assertNotEqual(output("--min-gain-db", "-6"), output())
        self.assertEqual(output("--set", "post-messages=false"), output())

    def test_version_and_help(self):
        self.assertRegex(self.succeed("--version").stdout, rb"^pdenhance \d+\.\d+\.\d+\n$")
        self.assertIn(b"min-f0", self.succeed("--help").stdout)

    def test_a_terminal_gets_a_progress_bar(self):
        ours, theirs = pty.openpty()
        with subprocess.Popen(
            [TOOL, "-", "out.wav"], stdin=subprocess.PIPE, stderr=theirs
        ) as child:
            os.close(theirs)
            child.stdin.write(SPEECH.read_bytes()[:50000])
            child.stdin.flush()
            shown = b""
            while b" %" not in shown:
                shown += os.read(ours, 1000)
        os.close(ours)
        self.assertRegex(shown, rb"\[#* *\] +\d+ %")


class Failures(ToolTest):
    def test_bad_input(self):
        Path("empty.wav").touch()
        Path("text.wav").write_text("This is no audio.\n" * 200)
        Path("junk.wav").write_bytes(bytes(n * n % 251 for n in range(9000)))
        write_wav("header.wav", [])
        launch("videotestsrc num-buffers=3 ! theoraenc ! oggmux ! filesink location=video.ogg")
        self.fail_with("No such file", "missing.wav", "out.wav")
        self.fail_with("Is a directory", ".", "out.wav")
        self.fail_with("is empty", "empty.wav", "out.wav")
        self.fail_with("standard input", "-", "out.wav", input=b"")
        self.fail_with("nosuch", "nosuch://host/file", "out.wav")
        for name in ("text.wav", "junk.wav", "header.wav", "video.ogg"):
            self.fail_with(f"{name} holds no audio", name, "out.wav")

    def test_missing_decoder(self):
        self.succeed("in.wav", "in.flac")
        without = {**os.environ, "GST_PLUGIN_FEATURE_RANK": "flacdec:NONE,avdec_flac:NONE"}
        self.fail_with("(FLAC) decoder", "in.flac", "out.wav", env=without)

    def test_bad_output(self):
        def limit_file_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

        self.fail_with("No such file", "in.wav", "nowhere/out.wav")
        self.fail_with("No such file", "--pitch", "nowhere/p.csv", "in.wav", "out.wav")
        self.fail_with("extension", "in.wav", "out.xyz")
        self.fail_with("Is a directory", "in.wav", ".")
        self.fail_with("No space left", "in.wav", "/dev/full")
        self.fail_with("No space left", "--pitch", "/dev/full", "in.wav", "out.wav")
        self.fail_with("File too large", "in.wav", "out.wav", preexec_fn=limit_file_size)

    def test_same_file(self):
        os.link("in.wav", "hard.wav")
        os.symlink("in.wav", "soft.wav")
        for name in ("in.wav", "./in.wav", "hard.wav", "soft.wav"):
            self.fail_with("same file", "in.wav", name)
        self.fail_with("same file", Path("in.wav").resolve().as_uri(), "in.wav")
        self.fail_with("same file", "--pitch", "in.wav", "in.wav", "out.wav")
        self.fail_with("same file", "--pitch", "./new.wav", "in.wav", "new.wav")
        self.fail_with("same file", "--pitch", "-", "in.wav", "-")
        with open("in.wav", "rb") as source:
            self.fail_with("same file", "-", "in.wav", stdin=source)

    def test_bad_options(self):
        cases = {
            'unknown property "colour"': "--set colour=red",
            'unknown property "name"': "--set name=x",
            "NAME=VALUE": "--set bypass",
            "from -60 to 0": "--min-gain-db 5",
            'not "nan"': "--min-gain-db nan",
            'not "3dB"': "--min-gain-db 3dB",
            "one of classic, voiced-only, neural": "--method best",
            "true or false": "--set bypass=perhaps",
            "whole number": "--set bands=20.5",
            'not "4294967316"': "--set bands=4294967316",
            "min-f0 must be below max-f0": "--set min-f0=500",
            "post-messages": "--pitch p.csv --set post-messages=false",
            "--loud": "--loud",
            "an input and an output": "extra.wav",
        }
        for cause, options in cases.items():
            with self.subTest(options):
                self.fail_with(cause, *options.split(), "in.wav", "out.wav")


if __name__ == "__main__":
    unittest.main()
