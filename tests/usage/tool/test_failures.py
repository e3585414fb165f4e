"""A failure prints one line that names its cause, and harms no file."""

import os
import resource
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from case import ToolTest, convert, ffmpeg, run, sox, write_wav

VIDEO = "-f lavfi -i color=size=32x32:rate=5:duration=1"


def without(*elements):
    return {**os.environ, "GST_PLUGIN_FEATURE_RANK": ",".join(f"{name}:NONE" for name in elements)}


class Input(ToolTest):
    def test_no_audio(self):
        Path("empty.wav").touch()
        Path("text.wav").write_text("This is no audio.\n" * 200)
        Path("junk.wav").write_bytes(bytes(n * n % 251 for n in range(9000)))
        write_wav("header.wav", [])
        sox("in.wav -e gsm gsm.wav")
        Path("gsm.wav").write_bytes(Path("gsm.wav").read_bytes()[:60])
        convert({"video.ogv": "", "video.mp4": "-c:v mpeg4"}, VIDEO)
        self.fail_with("No such file", "missing.wav", "out.wav")
        self.fail_with("Is a directory", ".", "out.wav")
        self.fail_with("is empty", "empty.wav", "out.wav")
        self.fail_with("standard input", "-", "out.wav", input=b"")
        self.fail_with("holds no audio", "-", "out.wav", input=Path("gsm.wav").read_bytes())
        self.fail_with("nosuch", "nosuch://host/file", "out.wav")
        for name in ("text.wav", "junk.wav", "header.wav", "gsm.wav", "video.ogv", "video.mp4"):
            self.fail_with(f"{name} holds no audio", name, "out.wav")

    def test_damage(self):
        convert({"a.m4a": "", "opus.caf": "-ar 48000 -c:a libopus"})
        Path("cut.m4a").write_bytes(Path("a.m4a").read_bytes()[:5000])
        self.fail_with("damaged, cut off", "cut.m4a", "out.wav")
        self.fail_with("convert it to WAV", "opus.caf", "out.wav")
        write_wav("slow.wav", self.speech, rate=1)
        self.fail_with("rate of 1 Hz", "slow.wav", "out.wav")

    def test_damage_is_reported_on_a_busy_machine(self):
        """There a demuxer can fail before decodebin listens to it."""
        convert({"a.m4a": ""})
        Path("cut.m4a").write_bytes(Path("a.m4a").read_bytes()[:5000])
        with ThreadPoolExecutor(8) as pool:
            for done in pool.map(lambda n: run("cut.m4a", f"{n}.wav"), range(48)):
                self.assertEqual(done.returncode, 1, done.stderr)
                self.assertIn(b"damaged, cut off", done.stderr)

    def test_a_raw_file_is_told_how_to_say_what_it_holds(self):
        sox("in.wav a.raw")
        self.fail_with("name it .sln", "a.raw", "out.wav")

    def test_a_missing_plugin_is_named_with_its_package(self):
        sox("in.wav in.flac")
        message = self.fail_with("FLAC", "in.flac", "out.wav", env=without("flacdec", "avdec_flac"))
        self.assertIn("gstreamer1.0-plugins-good", message)
        convert({"a.wma": ""})
        no_asf = without("asfdemux", "avdemux_asf")
        self.fail_with("gstreamer1.0-plugins-ugly", "a.wma", "out.wav", env=no_asf)

    def test_only_the_track_that_is_wanted_needs_a_decoder(self):
        streams = "-map 0 -map 1 -map 1 -c:v mpeg4 -c:a:0 aac -c:a:1 pcm_s16le"
        ffmpeg(f"{VIDEO} -i in.wav {streams} a.mov")
        few = without("avdec_mpeg4", "avdec_aac", "avdec_aac_fixed", "faad", "fdkaacdec")
        message = self.fail_with("AAC decoder", "a.mov", "out.wav", env=few)
        self.assertIn("gstreamer1.0-libav", message)
        self.assertNotIn("video", message.lower())
        self.succeed("--track=2", "a.mov", "out.wav", env=few)


class Output(ToolTest):
    def test_bad_output(self):
        def limit_file_size():
            resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))

        self.fail_with("No such file", "in.wav", "nowhere/out.wav")
        self.fail_with("No such file", "--pitch", "nowhere/p.csv", "in.wav", "out.wav")
        self.fail_with("extension", "in.wav", "out.xyz")
        self.fail_with("Is a directory", "in.wav", ".")
        self.fail_with("No space left", "in.wav", "/dev/full")
        self.fail_with("No space left", "--pitch", "/dev/full", "in.wav", "out.wav")
        for name in ("out.wav", "out.flac", "out.mp3"):
            self.fail_with("File too large", "in.wav", name, preexec_fn=limit_file_size)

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


if __name__ == "__main__":
    unittest.main()
