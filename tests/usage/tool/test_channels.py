"""Channels and tracks: which are taken, how they are mixed, and what the user is told."""

import unittest

from case import (
    BYPASS,
    NOISY_SPEECH,
    ToolTest,
    convert,
    decode,
    interleave,
    probe,
    read_wav,
    rms,
    write_wav,
)

SECOND_TRACK = "-i in.wav -f lavfi -i sine=duration=1:sample_rate=8000"


class Channels(ToolTest):
    def test_channels_are_mixed_with_equal_weights(self):
        for channels, live in ((2, 0), (2, 1), (3, 2), (6, 3), (12, 11)):
            with self.subTest(channels=channels, live=live):
                samples = (x * (c == live) for x in self.speech for c in range(channels))
                write_wav("many.wav", samples, channels=channels)
                done = self.succeed(BYPASS, "many.wav", "out.wav")
                self.assertEqual(done.stderr.count(f"mixing {channels} channels".encode()), 1)
                self.assertNotIn(b"warning", done.stderr)
                self.assert_aligned([channels * x for x in read_wav("out.wav")], self.speech)

    def test_speech_in_surround_sound_keeps_its_level(self):
        everywhere = "-af pan=5.1|" + "|".join(f"c{c}=c0" for c in range(6))
        centre = "-af pan=5.1|FC=c0 -ar 48000"
        forms = {"a.m4a": centre, "a.wav": centre, "a.opus": centre, "all.flac": everywhere}
        convert(forms)
        for name in forms:
            with self.subTest(name):
                self.assert_aligned(self.read(name), self.speech, slack=8)

    def test_keep_format_keeps_the_speakers(self):
        convert({"a.m4a": "-af pan=5.1|FC=c0 -t 1"})
        for name in ("out.wav", "out.opus"):
            with self.subTest(name):
                self.succeed("-k", BYPASS, "a.m4a", name)
                self.assertEqual(probe(name)["streams"][0]["channel_layout"], "5.1")
                self.assert_aligned(decode(name, "-ar 8000")[2::6], self.speech[:8000], slack=8)

    def test_channels_that_cancel_get_a_warning(self):
        write_wav("opposed.wav", interleave(self.speech, [-x for x in self.speech]), channels=2)
        self.assertRegex(self.succeed("opposed.wav", "out.wav").stderr, b"cancel.*--channel")
        self.assertNotIn(b"cancel", self.succeed("--channel=1", "opposed.wav", "out.wav").stderr)

    def test_each_party_of_a_call_is_enhanced_by_itself(self):
        other = read_wav(NOISY_SPEECH)[: len(self.speech)]
        write_wav("other.wav", other)
        write_wav("call.wav", interleave(self.speech, other), channels=2)
        self.succeed("-k", "call.wav", "both.wav")
        both = decode("both.wav")
        for index, name in enumerate(("in.wav", "other.wav")):
            self.succeed("-k", name, "alone.wav")
            self.assert_same(both[index::2], read_wav("alone.wav"))
            self.succeed("-k", f"--channel={index + 1}", "call.wav", "taken.wav")
            self.assert_same(both[index::2], read_wav("taken.wav"))
        self.fail_with("no channel 3, only 2", "--channel=3", "call.wav", "out.wav")


class Tracks(ToolTest):
    def test_tracks_count_in_the_order_of_the_file(self):
        codecs = {
            "a.mov": ("aac", "pcm_s16le"),
            "a.mka": ("libvorbis", "flac"),
            "a.ogg": ("libvorbis", "libopus"),
            "b.ogg": ("libopus", "libvorbis"),
        }
        forms = {n: f"-map 0 -map 1 -c:a:0 {a} -c:a:1 {b}" for n, (a, b) in codecs.items()}
        convert(forms, SECOND_TRACK)
        for name in forms:
            with self.subTest(name):
                done = self.succeed(BYPASS, name, "out.wav")
                self.assertRegex(done.stderr, b"2 audio tracks.*--track")
                self.assertAlmostEqual(rms(read_wav("out.wav")) / rms(self.speech), 1, delta=0.1)
                self.assertGreater(len(read_wav("out.wav")), 15900)
                done = self.succeed(BYPASS, "--track=2", name, "out.wav")
                self.assertNotIn(b"tracks", done.stderr)
                self.assertAlmostEqual(len(read_wav("out.wav")), 8000, delta=256)  # a last block
        self.fail_with("no audio track 3, only 2", "--track=3", "a.mov", "out.wav")
        self.fail_with("no audio track 2, only 1", "--track=2", "in.wav", "out.wav")


if __name__ == "__main__":
    unittest.main()
