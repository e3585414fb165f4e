"""--output-dir."""

import os
import subprocess
import unittest
from pathlib import Path

from case import TOOL, ToolTest, join, run, sox


class Batch(ToolTest):
    def test_each_file_is_as_if_it_were_alone(self):
        Path("deep").mkdir()
        names = {"in.wav": "in.wav", "deep/b.flac": "b.flac", "c.aiff": "c.wav", "d.gsm": "d.gsm"}
        for name in list(names)[1:]:
            sox(f"in.wav {name} reverse")
        done = self.succeed("-k", "--output-dir", "new/clean", *names)
        self.assertTrue(done.stderr.endswith(b"wrote 4 of 4 files to new/clean\n"), done.stderr)
        self.assertEqual(sorted(os.listdir("new/clean")), sorted(names.values()))
        for name, output in names.items():
            self.succeed("-k", name, f"alone-{output}")
            alone = Path(f"alone-{output}").read_bytes()
            self.assertTrue(alone == Path("new/clean", output).read_bytes(), name)

    def test_it_goes_on_after_a_bad_file(self):
        Path("bad.wav").write_text("This is no audio.\n" * 200)
        done = run("-q", "-o", "clean", "bad.wav", "missing.wav", "in.wav")
        self.assertEqual(done.returncode, 1)
        *failures, count = done.stderr.decode().splitlines()
        self.assertEqual(["bad.wav" in line for line in sorted(failures)], [True, False])
        self.assertIn("wrote 1 of 3 files to clean; 2 failed", count)
        self.assertEqual(os.listdir("clean"), ["in.wav"])

    def test_no_file_takes_the_place_of_another(self):
        Path("deep").mkdir()
        join("deep/in.wav", "in.wav")
        sox("in.wav in.aiff")
        self.fail_with("would both be written", "-o", "clean", "in.wav", "deep/in.wav")
        self.fail_with("would both be written", "-o", "clean", "in.wav", "in.aiff")
        self.assertFalse(Path("clean").exists())
        self.assertIn(b"same file", run("-o", ".", "in.wav").stderr)
        self.assertIn(b"exists", run("-n", "-o", "deep", "in.wav").stderr)
        self.assertTrue(Path("deep/in.wav").read_bytes() == Path("in.wav").read_bytes())

    def test_bad_usage(self):
        self.fail_with("expected a folder and inputs", "-o", "clean", status=2)
        self.fail_with("standard input has no name", "-o", "clean", "-", status=2)
        self.fail_with("--pitch takes one", "-p", "p.csv", "-o", "clean", "a", "b", status=2)
        self.fail_with("cannot make the folder", "-o", "out.wav", "in.wav")

    @unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "it takes two processors")
    def test_a_slow_file_does_not_hold_up_the_next(self):
        os.mkfifo("slow.wav")
        command = [TOOL, "-o", "clean", "slow.wav", "in.wav"]
        with subprocess.Popen(command, stderr=subprocess.PIPE) as child:
            self.assertIn(b"wrote clean/in.wav", child.stderr.readline())
            join("slow.wav", "in.wav")
            self.assertIn(b"wrote 2 of 2", child.stderr.read())


if __name__ == "__main__":
    unittest.main()
