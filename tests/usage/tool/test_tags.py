"""Tags and chapters are carried over where they stay true and cannot be heard."""

import array
import unittest
from pathlib import Path

from case import BYPASS, ToolTest, convert, probe

TAGS = {"title": "Tïtle 語", "artist": "Somebody", "album": "Calls", "genre": "Speech"}
LOUDNESS = {"REPLAYGAIN_TRACK_GAIN": "-3.00 dB", "R128_TRACK_GAIN": "-100"}
CHAPTERS = [(0.0, "One"), (1.0, "Two")]


def tags_of(path):
    found = probe(path)
    tags = found["format"].get("tags", {}) | found["streams"][0].get("tags", {})
    return {name.lower(): text for name, text in tags.items()}


def chapters_of(path):
    return [(float(c["start_time"]), c["tags"]["title"]) for c in probe(path)["chapters"]]


class Tags(ToolTest):
    def make(self, *names):
        lines = [";FFMETADATA1", "mine=kept", *map("=".join, (TAGS | LOUDNESS).items())]
        for start, title in CHAPTERS:
            lines += ["[CHAPTER]", "TIMEBASE=1/1", f"START={start:.0f}", f"END={start + 1:.0f}"]
            lines.append(f"title={title}")
        Path("tags.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
        convert(dict.fromkeys(names, "-map_metadata 1"), "-i in.wav -i tags.txt")

    def test_tags_are_kept_but_not_those_of_loudness(self):
        pairs = ["wav wav", "wav flac", "flac mp3", "mp3 ogg", "opus opus", "m4a wav", "flac flac"]
        self.make("a.wav", "a.flac", "a.mp3", "a.opus", "a.m4a")
        for source, target in map(str.split, pairs):
            with self.subTest(source=source, target=target):
                self.succeed(f"a.{source}", f"out.{target}")
                found = tags_of(f"out.{target}")
                self.assertLessEqual(TAGS.items(), found.items())
                self.assertEqual([name for name in found if "gain" in name], [])

    def test_a_tag_of_any_name_is_kept_once(self):
        self.make("a.mka")
        self.succeed("a.mka", "out.flac")
        found = tags_of("out.flac")
        self.assertEqual(found["mine"], "kept")
        self.assertNotIn("duration", found)

    def test_chapters_become_cue_points_and_stay_so(self):
        self.make("a.mka")
        self.succeed("a.mka", "cues.wav")
        self.assertEqual(chapters_of("cues.wav"), CHAPTERS)
        self.succeed("cues.wav", "again.wav")
        self.assertEqual(chapters_of("again.wav"), CHAPTERS)

    def test_nothing_follows_the_audio_in_a_pipe(self):
        self.make("a.mka")
        self.succeed(BYPASS, "a.mka", "cues.wav")
        wanted = self.read("cues.wav")
        for name in ("a.mka", "cues.wav"):
            self.assert_same(array.array("h", self.succeed(BYPASS, name, "-").stdout[44:]), wanted)


if __name__ == "__main__":
    unittest.main()
