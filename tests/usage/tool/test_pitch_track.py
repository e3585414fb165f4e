"""The CSV of --pitch."""

import csv
import os
import subprocess
import unittest
from pathlib import Path

from case import ToolTest, interleave, sox, write_wav

COLUMNS = ["time_s", "f0_hz", "periodicity", "snr_db"]


class PitchTrack(ToolTest):
    def rows(self, *arguments):
        done = self.succeed("--pitch", "-", *arguments, "out.wav")
        return list(csv.DictReader(done.stdout.decode().splitlines()))

    def test_rows_tile_the_audio(self):
        sox("in.wav -r 44100 wide.wav trim 0 2")
        for mode in ([], ["-k"]):
            for latency, step in (("low-latency=false", 0.016), ("low-latency=true", 0.01)):
                with self.subTest(mode=mode, latency=latency):
                    rows = self.rows(*mode, "-s", latency, "wide.wav")
                    more = ["channel", "speech_probability"] if mode else []
                    self.assertEqual(list(rows[0]), COLUMNS + more)
                    self.assertEqual(len(rows), round(2 / step))
                    for index, row in enumerate(rows):
                        self.assertAlmostEqual(float(row["time_s"]), (index + 0.5) * step, 4)

    def test_each_channel_has_its_own_rows(self):
        write_wav("call.wav", interleave([0] * len(self.speech), self.speech), channels=2)
        rows = self.rows("-k", "-m", "classic", "call.wav")
        silent, talking = rows[0::2], rows[1::2]
        self.assertEqual({(row["channel"], row["f0_hz"]) for row in silent}, {("1", "0.00")})
        self.assertLess(max(float(row["speech_probability"]) for row in silent), 0.5)
        self.assertGreater(max(float(row["speech_probability"]) for row in talking), 0.5)
        self.assertEqual(talking, self.rows("-k", "-m", "classic", "--channel=2", "call.wav"))

    def test_it_is_the_same_in_every_locale(self):
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", "./de_DE.UTF-8"], check=True)
        german = {**os.environ, "LOCPATH": os.getcwd(), "LC_ALL": "de_DE.UTF-8"}
        done = self.succeed("-g", "-12.5", "--pitch", "de.csv", "in.wav", "out.wav", env=german)
        self.assertIn(b"2,0 s", done.stderr)  # the locale is in force
        self.succeed("-g", "-12.5", "--pitch", "c.csv", "in.wav", "out.wav")
        self.assertEqual(Path("de.csv").read_bytes(), Path("c.csv").read_bytes())
        self.assertRegex(
            Path("c.csv").read_text().splitlines()[1], r"^0\.0080,\d+\.\d\d,\d\.\d{3},-?\d+\.\d$"
        )


if __name__ == "__main__":
    unittest.main()
