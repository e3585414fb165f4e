"""No decoder or encoder takes more memory for a long input."""

import subprocess
import unittest
from pathlib import Path

from case import TOOL, ToolTest, convert

SECONDS = 1200
MOST_GROWTH_KIB = 2048  # the samples that pass meanwhile take 16 times that, as floats


def peak_kib(pid):
    return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0])


class Memory(ToolTest):
    def test_memory_stays_flat(self):
        forms = {"a.wav": "", "a.mp3": "-b:a 64k", "a.mka": "-c:a flac"}
        convert(
            {name: f"-t {SECONDS} {how}" for name, how in forms.items()},
            "-stream_loop -1 -i in.wav",
        )
        for name, output in zip(forms, ("out.mp3", "out.flac", "out.ogg"), strict=True):
            with self.subTest(name):
                data = Path(name).read_bytes()
                command = [TOOL, "--quiet", "--pitch", "pitch.csv", "-", output]
                with subprocess.Popen(command, stdin=subprocess.PIPE) as child:
                    peaks = []
                    for part in (data[: len(data) // 10], data[len(data) // 10 :]):
                        child.stdin.write(part)
                        child.stdin.flush()
                        peaks.append(peak_kib(child.pid))
                self.assertEqual(child.returncode, 0)
                self.assertLess(peaks[1] - peaks[0], MOST_GROWTH_KIB)


if __name__ == "__main__":
    unittest.main()
