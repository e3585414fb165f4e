"""Notices, and what a terminal gets."""

import fcntl
import os
import pty
import re
import struct
import termios
import unittest

from case import ToolTest, join, sox


class Console(ToolTest):
    def open_terminal(self, columns=80):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        return ours, theirs

    def bars(self, columns, *arguments):
        """Each progress line that is drawn."""
        ours, theirs = self.open_terminal(columns)
        self.succeed(*arguments, stderr=theirs)
        os.write(theirs, b"\0")
        shown = b""
        while not shown.endswith(b"\0"):
            shown += os.read(ours, 1000)
        return [
            line for line in re.split(r"\r\033\[K", shown.decode()) if re.match(r"\[| *\d", line)
        ]

    def test_the_progress_bar_fits_the_terminal(self):
        self.assertRegex(self.bars(80, "in.wav", "out.wav")[0], r"^\[#* *\] +\d+ %")
        for columns in (40, 12):
            bars = self.bars(columns, "in.wav", "out.wav")
            self.assertIn("%", bars[0])
            self.assertLess(max(map(len, bars)), columns)
        self.assertEqual(self.bars(80, "--quiet", "in.wav", "out.wav"), [])

    def test_many_files_share_one_bar(self):
        join("other.wav", "in.wav")
        bars = self.bars(80, "-o", "clean", "in.wav", "other.wav")
        self.assertRegex(bars[0], r"%  0 of 2 files$")

    def test_audio_is_not_written_to_a_terminal(self):
        _, theirs = self.open_terminal()
        self.fail_with("is a terminal", "in.wav", "-", stdout=theirs)
        self.fail_with("is a terminal", "in.wav", os.ttyname(theirs))

    def test_the_notice_about_narrowing_names_keep_format(self):
        sox("in.wav -r 16000 wide.wav")
        done = self.succeed("wide.wav", "out.wav")
        self.assertRegex(done.stderr, b"narrowing 16000 Hz audio to 8000 Hz.*--keep-format")
        self.assertRegex(self.succeed("-k", "wide.wav", "out.wav").stderr, b"^pdenhance: wrote")
        self.assertEqual(self.succeed("-q", "wide.wav", "out.wav").stderr, b"")


if __name__ == "__main__":
    unittest.main()
