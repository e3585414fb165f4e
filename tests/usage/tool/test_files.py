"""Names, pipes, descriptors and signals: nothing of the user's is lost."""

import array
import os
import shutil
import signal
import subprocess
import time
import unittest
from pathlib import Path

from case import BYPASS, TOOL, ToolTest, decode, read_wav, shell, sox


def on_sigint(action):
    return lambda: signal.signal(signal.SIGINT, action)


class Names(ToolTest):
    def test_any_name_works(self):
        sox("in.wav in.flac")  # which GStreamer opens, by a URI
        names = ["a b ! c", "é ü 語", "#1 100%20 x:y?z", 'it\'s "$(id)"', "l\nf", "\udcff"]
        for name in names:
            for locale in ("C", "C.UTF-8"):
                with self.subTest(name=ascii(name), locale=locale):
                    shutil.copy("in.flac", name)
                    self.succeed(BYPASS, name, f"{name}.wav", env={**os.environ, "LC_ALL": locale})
                    self.assert_same(read_wav(f"{name}.wav"), self.speech)
        self.assert_same(self.read(Path(names[2]).resolve().as_uri()), self.speech)


class Descriptors(ToolTest):
    def test_pipes(self):
        piped = self.succeed(BYPASS, "--quiet", "-", "-", input=Path("in.wav").read_bytes())
        self.assertEqual(piped.stderr, b"")
        self.assert_same(array.array("h", piped.stdout[44:]), self.speech)
        Path("piped.wav").write_bytes(piped.stdout)
        self.assert_same(self.read("piped.wav", piped=True), self.speech)

    def test_a_pipe_gets_no_padding(self):
        Path("odd.wav").write_bytes(self.succeed("--encoding=ulaw", "in.wav", "-").stdout)
        self.assertEqual(len(decode("odd.wav")), len(self.speech))

    def test_a_named_pipe_gets_the_format_of_its_name(self):
        for extension, extra in (("flac", 0), ("opus", 0), ("mp3", 2000)):
            with self.subTest(extension):
                name = f"pipe.{extension}"
                os.mkfifo(name)
                done = shell(f"cat {name} > got & pdenhance in.wav {name} && wait")
                self.assertEqual(done.returncode, 0, done.stderr)
                found = decode("got", "-ar 8000")
                self.assertIn(len(found) - len(self.speech), range(extra + 1))

    def test_closed_descriptors_put_nothing_in_the_audio(self):
        self.succeed("in.wav", "plain.wav")
        for closed in ("2>&-", ">&-", "<&- >&- 2>&-"):
            self.assertEqual(shell(f"pdenhance in.wav out.wav {closed}").returncode, 0)
            self.assertTrue(Path("out.wav").read_bytes() == Path("plain.wav").read_bytes())
        for target in ("-", "/dev/stdout", "/dev/fd/4"):
            self.assertEqual(shell(f"pdenhance --pitch {target} in.wav new.wav >&-").returncode, 1)
            self.assertFalse(Path("new.wav").exists())

    def test_appending_keeps_what_the_file_held(self):
        self.succeed("--pitch", "one.csv", "in.wav", "out.wav")
        Path("all.csv").write_text("earlier\n")
        for target in ("/dev/stdout", "-"):
            shell(f"pdenhance --pitch {target} in.wav out.wav >> all.csv")
        self.assertEqual(Path("all.csv").read_text(), "earlier\n" + 2 * Path("one.csv").read_text())

    def test_the_shell_writes_before_and_after_the_audio(self):
        self.succeed("in.wav", "plain.wav")
        for target in ("-", "/dev/stdout"):
            shell(f"{{ echo a; pdenhance in.wav {target}; echo z; }} > f")
            self.assertTrue(Path("f").read_bytes() == b"a\n%bz\n" % Path("plain.wav").read_bytes())


class Replacing(ToolTest):
    def test_links_and_permissions_stay(self):
        Path("real.wav").touch(0o640)
        Path("link.wav").symlink_to("real.wav")
        self.succeed(BYPASS, "in.wav", "link.wav")
        self.assertTrue(Path("link.wav").is_symlink())
        self.assertEqual(Path("real.wav").stat().st_mode & 0o777, 0o640)
        self.assert_same(read_wav("real.wav"), self.speech)

    @unittest.skipUnless(os.geteuid() == 0, "it takes root to act as two users")
    def test_a_file_of_another_member_keeps_its_group(self):
        owner, user, team = 60001, 60002, 60003
        Path("out.wav").touch()
        try:
            os.chown("out.wav", owner, team)
        except OSError:
            self.skipTest("this root has no other users")
        os.chmod("out.wav", 0o664)
        os.chmod("in.wav", 0o644)
        os.chmod(".", 0o777)
        shutil.copy(TOOL, "tool")  # the build folder may be private
        no_plugins = {"GST_REGISTRY": "registry", "GST_PLUGIN_SYSTEM_PATH": ""}
        as_user = {"user": user, "group": user, "extra_groups": [team]}
        self.succeed(
            "in.wav", "out.wav", executable="./tool", env=os.environ | no_plugins, **as_user
        )
        status = Path("out.wav").stat()
        self.assertEqual(
            (status.st_uid, status.st_gid, status.st_mode & 0o777), (user, team, 0o664)
        )

    def test_no_clobber(self):
        self.fail_with("out.wav exists", "--no-clobber", "in.wav", "out.wav")
        self.fail_with("out.wav exists", "-n", "--pitch", "out.wav", "in.wav", "new.wav")
        self.succeed("-n", BYPASS, "in.wav", "new.wav")
        self.assertEqual(sorted(os.listdir()), ["in.wav", "new.wav", "out.wav"])
        self.assert_same(read_wav("new.wav"), self.speech)


class Midway(ToolTest):
    def start(self, *arguments, **options):
        """The tool, once it has begun to write and waits for the last of its input."""
        child = subprocess.Popen([TOOL, "-q", *arguments], stdin=subprocess.PIPE, **options)
        self.addCleanup(child.__exit__, None, None, None)
        child.stdin.write(Path("in.wav").read_bytes()[:-100])
        child.stdin.flush()
        while not any(path.stat().st_size for path in Path().glob(".pdenhance-*")):
            self.assertIsNone(child.poll())
            time.sleep(0.01)
        return child

    def test_an_interrupt_leaves_nothing_behind(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            Path("out.wav").write_bytes(b"precious")
            child = self.start(
                "--pitch", "p.csv", "-", "out.wav", preexec_fn=on_sigint(signal.SIG_DFL)
            )
            child.send_signal(number)
            self.assertEqual(child.wait(60), -number)
            self.assertEqual(sorted(os.listdir()), ["in.wav", "out.wav"])
            self.assertEqual(Path("out.wav").read_bytes(), b"precious")

    def test_an_ignored_interrupt_stays_ignored(self):
        child = self.start("-", "out.wav", preexec_fn=on_sigint(signal.SIG_IGN))
        child.send_signal(signal.SIGINT)
        child.communicate(Path("in.wav").read_bytes()[-100:], 60)
        self.assertEqual(child.returncode, 0)
        self.assertEqual(len(read_wav("out.wav")), len(self.speech))

    def test_no_clobber_keeps_a_file_that_appears_meanwhile(self):
        child = self.start("-n", "-", "out.wav", stderr=subprocess.PIPE)
        Path("out.wav").write_bytes(b"precious")
        self.assertIn(b"out.wav exists", child.communicate(timeout=60)[1])
        self.assertEqual(Path("out.wav").read_bytes(), b"precious")


if __name__ == "__main__":
    unittest.main()
