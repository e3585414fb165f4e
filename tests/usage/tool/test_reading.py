"""Each kind of input gives every sample, in its place."""

import array
import functools
import http.server
import os
import threading
import unittest
from pathlib import Path
from unittest import mock

from case import ToolTest, convert, decode, ffmpeg, join, rms, sox

VIDEO = "-i in.wav -f lavfi -i color=size=32x32:rate=5:duration=2"
STEREO = "-af pan=stereo|c0=c0|c1=c0"


class Lossless(ToolTest):
    def test_forms_that_sox_writes(self):
        forms = {
            "odd-ulaw.wav": "-e u-law",
            "odd-alaw.wav": "-e a-law",
            "odd-8.wav": "-b 8",
            "odd-24.wav": "-b 24",
            "32.wav": "-b 32",
            "double.wav": "-e float -b 64",
            "big-endian.wav": "-B",
            "big-endian-24.wav": "-B -b 24",
            "three-channels.wav": "-c 3 -e u-law",
            "gsm.wav": "-e gsm",
            "ima.wav": "-e ima-adpcm",
            "a.caf": "-b 24 -c 2",
            "a.aiff": "",
            "a.au": "-e u-law",
            "a.sph": "",
            "a.w64": "",
            "a.flac": "-b 24",
            "a.gsm": "",
        }
        for name, options in forms.items():
            sox(f"in.wav {options} {name}")
            wanted = array.array("h", sox(f"{name} -c 1 -t s16 -"))
            for piped in (False,) if name == "a.gsm" else (False, True):
                with self.subTest(name, piped=piped):
                    self.assert_same(self.read(name, piped=piped), wanted)

    def test_forms_that_ffmpeg_writes(self):
        forms = {
            "rf64.wav": "-rf64 always",
            "broadcast.wav": "-write_bext 1",
            "alac.caf": "-c:a alac",
            "alac-24.caf": "-c:a alac -sample_fmt s32p",
            "alac.m4a": "-c:a alac",
            "flac.oga": "-c:a flac",
            "pcm.mka": "-c:a pcm_s24le",
            "pcm.mov": "-c:a pcm_s16be",
            "a.voc": "-c:a pcm_s16le",
            "a.wv": "",
        }
        convert(forms)
        for name in forms:
            with self.subTest(name):
                self.assert_same(self.read(name), self.speech)

    def test_headerless_files(self):
        forms = {"a.ulaw": "-t ul", "a.ALAW": "-t al", "a.sln": "-t s16"}
        for name, kind in forms.items():
            with self.subTest(name):
                sox(f"in.wav {kind} {name}")
                wanted = array.array("h", sox(f"-r 8000 -c 1 {kind} {name} -t s16 -"))
                self.assert_same(self.read(name), wanted)
        sox("in.wav -r 16000 -t s16 a.sln16")
        self.assert_aligned(self.read("a.sln16"), self.speech)

    def test_a_header_overrules_the_name(self):
        for name in ("wav.gsm", "wav.raw", "wav.mp3", "wav"):
            join(name, "in.wav")
            self.assert_same(self.read(name), self.speech)

    def test_headers_that_give_no_length(self):
        for kind in ("wav", "caf", "au", "flac"):
            Path(kind).write_bytes(ffmpeg(f"-i in.wav -f {kind} -"))
        whole = Path("in.wav").read_bytes()
        Path("crashed").write_bytes(whole[:4] + bytes(4) + whole[8:40] + bytes(4) + whole[44:])
        for name in ("wav", "caf", "au", "flac", "crashed"):
            for piped in (False, True):
                with self.subTest(name, piped=piped):
                    self.assert_same(self.read(name, piped=piped), self.speech)

    def test_a_file_that_is_cut_off_gives_what_is_there(self):
        for name in ("cut.wav", "cut.aiff", "cut.caf"):
            sox(f"in.wav {name}")
            Path(name).write_bytes(Path(name).read_bytes()[: -2 * 6000 - 1])
            for piped in (False, True):
                with self.subTest(name, piped=piped):
                    self.assert_same(self.read(name, piped=piped), self.speech[:10000])


class Lossy(ToolTest):
    def test_files_that_know_their_length(self):
        forms = {
            "8k.mp3": "-b:a 32k",
            "variable.mp3": f"-ar 44100 {STEREO} -q:a 4",
            "untagged.mp3": "-ar 22050 -id3v2_version 0",
            "a.opus": "",
            "a.ogg": "-ar 22050",
            "aac.m4a": f"-ar 44100 {STEREO}",
            "opus.mp4": "-ar 48000 -c:a libopus",
        }
        convert(forms)
        for name in forms:
            with self.subTest(name):  # an MP4 counts in milliseconds
                slack = 8 if name.endswith((".m4a", ".mp4")) else 0
                self.assert_aligned(self.read(name), self.speech, slack=slack)
        self.assert_aligned(self.read("8k.mp3", piped=True), self.speech)

    def test_files_that_do_not_are_read_as_ffmpeg_reads_them(self):
        forms = {
            "plain.mp3": "-write_xing 0 -b:a 32k",
            "mp3.wav": "-c:a libmp3lame",
            "odd-g722.wav": "-ar 16000 -c:a g722",
            "odd-gsm.wav": "-af atrim=end_sample=15680 -c:a libgsm_ms",
            "a.aac": "-ar 48000",
        }
        convert(forms)
        for name in forms:
            with self.subTest(name):
                self.assert_aligned(self.read(name), decode(name, "-ar 8000"), slack=1)

    def test_the_sound_of_a_video(self):
        forms = {
            "a.mp4": "-ar 48000 -c:v mpeg4",
            "a.mkv": "-c:v mpeg4 -c:a flac",
            "a.avi": "-c:a pcm_s16le",
            "a.ogv": "-c:v libtheora -c:a libvorbis",
        }
        convert(forms, VIDEO)
        for name in forms:
            with self.subTest(name):
                self.assert_aligned(self.read(name), self.speech, slack=8)

    def test_a_hole_becomes_silence(self):
        codecs = {
            "hole.webm": "libopus",
            "hole.m4a": "aac",
            "hole.mka": "pcm_s16le -af aresample=48000,asetnsamples=960:0",
        }
        drop = "-ar 48000 -bsf:a \"noise=drop='between(n,25,49)'\""  # from 0.5 to 1 s
        forms = {name: f"-c:a {codec} {drop}" for name, codec in codecs.items()}
        convert(forms)
        for name in forms:
            with self.subTest(name):
                found = self.read(name)
                self.assertLess(rms(found[5200:7600]), 1)
                self.assert_aligned(found[9600:], self.speech[9600:], slack=8)


class Joined(ToolTest):
    def assert_twice(self, found):
        self.assert_aligned(found[: len(self.speech)], self.speech)
        self.assert_aligned(found[len(self.speech) :], self.speech, slack=1)

    def test_every_part_is_read(self):
        other = f"-ar 48000 {STEREO}"
        convert({"a.ogg": "", "b.ogg": other, "a.opus": "", "a.mp3": "-b:a 32k", "b.mp3": other})
        for parts in ("a.ogg b.ogg", "b.ogg a.opus", "a.opus a.opus", "a.mp3 b.mp3"):
            with self.subTest(parts):
                join("both", *parts.split())
                self.assert_twice(self.read("both"))
        join("both", "a.ogg", "b.ogg")
        self.assertGreaterEqual(len(self.read("both", piped=True)), 2 * len(self.speech))

    def test_a_chain_goes_whole_to_every_format(self):
        convert({"a.ogg": "", "b.ogg": f"-ar 48000 {STEREO}"})
        join("both.ogg", "b.ogg", "a.ogg")
        for name in ("out.flac", "out.opus", "out.ogg", "out.mp3"):
            with self.subTest(name):
                done = self.succeed("--set=bypass=true", "both.ogg", name)
                self.assertEqual(done.stderr.count(b"narrowing 48000 Hz"), 1)
                self.assert_twice(decode(name, "-ar 8000"))

    def test_mp3_goes_on_after_a_part_with_no_header_or_a_wrong_one(self):
        convert({"plain.mp3": "-write_xing 0", "a.mp3": "-ar 22050 -b:a 64k"})
        Path("half.mp3").write_bytes(Path("a.mp3").read_bytes()[:8001])
        for first, seconds in (("plain.mp3", 4), ("half.mp3", 2.8)):
            with self.subTest(first):
                join("both.mp3", first, "a.mp3")
                self.assertGreater(len(self.read("both.mp3")), seconds * 8000)

    def test_junk_around_an_mp3_is_passed_over(self):
        convert({"a.mp3": "-b:a 32k -id3v2_version 0"})
        empty_tag = b"ID3\3\0\0\0\0\0\x0a" + bytes(10)
        lyrics = b"LYRICSBEGIN" + b"la " * 999
        Path("b.mp3").write_bytes(empty_tag + bytes(99) + Path("a.mp3").read_bytes() + lyrics)
        self.assert_aligned(self.read("b.mp3"), self.speech)


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class Remote(ToolTest):
    @mock.patch.dict(os.environ, GIO_USE_PROXY_RESOLVER="dummy")  # no proxy
    def test_a_uri(self):
        handler = functools.partial(QuietHandler, directory=Path.cwd())
        with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
            threading.Thread(target=server.serve_forever, args=[0.01]).start()
            address = f"http://127.0.0.1:{server.server_port}"
            try:
                self.assert_same(self.read(f"{address}/in.wav"), self.speech)
                self.fail_with("404", f"{address}/missing.wav", "out.wav")
            finally:
                server.shutdown()
            server.socket.shutdown(0)  # it now refuses, but the port stays ours
            message = self.fail_with(address, f"{address}/in.wav", "out.wav")
        self.assertRegex(message, "(?i)reach|connect")


if __name__ == "__main__":
    unittest.main()
