"""What the tool's tests share. sox and ffmpeg make their inputs and read their outputs."""

import array
import json
import math
import operator
import os
import shlex
import subprocess
import tempfile
import unittest
import wave
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

TOOL = os.environ["TOOL"]
NOISY_SPEECH = Path(os.environ["SPEECH_DIR"], "mmt1.wav")
CLEAN_SPEECH = Path(os.environ["SPEECH_DIR"], "hts1a.wav")
BYPASS = "--set=bypass=true"

Samples = Sequence[int]
Done = subprocess.CompletedProcess[bytes]


def read_wav(path: str | Path) -> Samples:
    """The samples of a file in the tool's default format."""
    with wave.open(str(path)) as file:
        assert (file.getframerate(), file.getnchannels(), file.getsampwidth()) == (8000, 1, 2)
        return array.array("h", file.readframes(file.getnframes()))


def write_wav(path: str, samples: Iterable[int], rate: int = 8000, channels: int = 1) -> None:
    with wave.open(path, "wb") as file:
        file.setparams((channels, 2, rate, 0, "NONE", ""))
        file.writeframes(array.array("h", samples).tobytes())


def interleave(*channels: Samples) -> Samples:
    return array.array("h", (x for frame in zip(*channels, strict=True) for x in frame))


def join(path: str, *parts: str) -> None:
    Path(path).write_bytes(b"".join(Path(part).read_bytes() for part in parts))


def output_of(line: str) -> bytes:
    return subprocess.run(shlex.split(line), check=True, stdout=subprocess.PIPE).stdout


def sox(line: str) -> bytes:
    return output_of(f"sox -V1 -D {line}")


def ffmpeg(line: str) -> bytes:
    return output_of(f"ffmpeg -nostdin -v error -y {line}")


def convert(forms: dict[str, str], inputs: str = "-i in.wav") -> None:
    """Makes each file with its options, in one run of ffmpeg, which is slow to start."""
    ffmpeg(" ".join([inputs, *(f"{options} {name}" for name, options in forms.items())]))


def decode(path: str, options: str = "") -> Samples:
    return array.array("h", ffmpeg(f"-i {path} {options} -f s16le -"))


def probe(path: str) -> dict[str, Any]:
    shown = "-show_format -show_streams -show_chapters"
    return json.loads(output_of(f"ffprobe -v error {shown} -of json {path}"))


def describe(path: str) -> tuple[str, int, int]:
    stream = probe(path)["streams"][0]
    return stream["codec_name"], int(stream["sample_rate"]), stream["channels"]


def dot(first: Samples, second: Samples) -> int:
    return sum(map(operator.mul, first, second))


def rms(samples: Samples) -> float:
    return math.sqrt(dot(samples, samples) / len(samples))


def run(*arguments: str, **options: Any) -> Done:
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 120, **options}
    return subprocess.run([TOOL, *arguments], **options)


def shell(line: str) -> Done:
    """Runs a line in which `pdenhance` is the tool."""
    path = f"{Path(TOOL).parent}:{os.environ['PATH']}"
    return subprocess.run(
        line, shell=True, capture_output=True, timeout=120, env={**os.environ, "PATH": path}
    )


class ToolTest(unittest.TestCase):
    """Works in a folder of its own, where in.wav holds `speech`: 2 s and a sample, at 8 kHz."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)
        self.speech = read_wav(CLEAN_SPEECH)[1600:17601]
        write_wav("in.wav", self.speech)

    def succeed(self, *arguments: str, **options: Any) -> Done:
        done = run(*arguments, **options)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotIn(b"CRITICAL", done.stderr or b"")
        return done

    def fail_with(self, cause: str, *arguments: str, status: int = 1, **options: Any) -> str:
        """Checks for one line that names `cause`, and that no file was made or harmed."""
        Path("out.wav").write_bytes(b"precious")
        before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}
        done = run(*arguments, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertEqual(len(done.stderr.splitlines()), 1, done.stderr)
        self.assertIn(cause, done.stderr.decode())
        self.assertEqual(before, {p: p.read_bytes() for p in Path().iterdir() if p.is_file()})
        return done.stderr.decode()

    def read(self, path: str, *options: str, piped: bool = False) -> Samples:
        """What the tool reads in `path`, as 8 kHz mono."""
        data = Path(path).read_bytes() if piped else None
        self.succeed(BYPASS, *options, "-" if piped else path, "read.wav", input=data)
        return read_wav("read.wav")

    def assert_same(self, found: Samples, wanted: Samples) -> None:
        self.assertEqual(len(found), len(wanted))
        self.assertEqual(max(map(abs, map(operator.sub, found, wanted))), 0)

    def assert_aligned(
        self, found: Samples, wanted: Samples, extra: int = 0, slack: int = 0
    ) -> None:
        """Checks that `found` is `wanted` after a lossy codec, to the sample and at its level.

        It may be `extra` samples longer, and `slack` samples longer or shorter.
        """
        self.assertIn(len(found) - len(wanted), range(-slack, extra + slack + 1))
        early, aligned, late = dot(found, wanted[1:]), dot(found, wanted), dot(found[1:], wanted)
        self.assertGreater(aligned, max(early, late))
        self.assertAlmostEqual(aligned / dot(wanted, wanted), 1, delta=0.2)
