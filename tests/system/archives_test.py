"""Cut, corrupt and unusual archives."""

import random
import unittest
import zlib

import harness

TEXT = harness.numbered_lines(30000)


class Archives(harness.Case):
    def test_a_cut_one_gives_what_was_readable_and_the_cause(self) -> None:
        for name, pack in harness.PACKERS.items():
            packed = pack(TEXT)
            for size, least in ((len(packed) * 3 // 4, len(TEXT) // 2), (len(packed) - 1, len(TEXT))):
                with self.subTest(name, size=size):
                    self.write("cut", packed[:size])
                    done = self.bsgrep("", "cut")
                    self.assert_fails(done, f"cut: {name} data is truncated")
                    self.assertGreaterEqual(len(done.stdout), least)
                    self.assertTrue(TEXT.startswith(done.stdout[:-1]))
                    self.assertEqual(int(self.bsgrep("-c", "", "cut").stdout), done.stdout.count(b"\n"))

    @unittest.skipUnless("gzip" in harness.PACKERS, "no gzip in this build")
    def test_a_cut_gzip_gives_all_that_zlib_finds(self) -> None:
        packed = harness.PACKERS["gzip"](TEXT)
        for size in random.Random(1).sample(range(100, len(packed)), 10):
            readable = zlib.decompressobj(31).decompress(packed[:size])
            self.assertTrue(self.bsgrep("", stdin=packed[:size]).stdout.startswith(readable[:readable.rfind(b"\n")]))

    def test_a_corrupt_one_gives_what_came_before_and_the_cause(self) -> None:
        for name, pack in harness.PACKERS.items():
            packed = bytearray(pack(TEXT))
            at = len(packed) * 3 // 4
            packed[at:at + 64] = b"\xff" * 64
            with self.subTest(name):
                self.write("corrupt", packed)
                done = self.bsgrep("-a", "", "corrupt")
                self.assert_fails(done, f"corrupt: {name} data is corrupt")
                self.assertTrue(done.stdout.startswith(TEXT[:len(TEXT) // 2]))
                again = self.bsgrep("-a", "-j1", "", stdin=packed, BSGREP_TUNING="buffer=1000")
                self.assertTrue(again.stdout == done.stdout)

    def test_the_input_after_a_bad_one_is_searched(self) -> None:
        for name, pack in harness.PACKERS.items():
            with self.subTest(name):
                self.write("bad", pack(TEXT)[:-1000])
                self.write("good", pack(b"last\n"))
                done = self.bsgrep("-j1", "last", "bad", "good")
                self.assert_fails(done, "bad: ")
                self.assertEqual(done.stdout, b"good:last\n")

    def test_a_format_left_out_is_named(self) -> None:
        packers = {**harness.ALL_PACKERS, "lzop": lambda data: b"\x89LZO\0\r\n\x1a\n" + data}
        for name in packers.keys() - harness.PACKERS.keys():
            self.assert_fails(self.bsgrep("a", stdin=packers[name](b"a\n")), f"{name} data is not supported")

    @unittest.skipUnless("zstd" in harness.PACKERS, "no zstd in this build")
    def test_zstd_windows_go_up_to_2_gib(self) -> None:
        packed = bytearray(harness.through("zstd", "--long=31")(TEXT))
        self.assert_prints(self.bsgrep("-c", "line", stdin=packed), b"30000\n")
        packed[5] += 8  # the exponent of the window's size
        self.assert_fails(self.bsgrep("-c", "line", stdin=packed), "window of more than 2 GiB")

    @unittest.skipIf(harness.SANITIZED, "needs a cap on memory")
    def test_expansion_takes_constant_memory(self) -> None:
        for name, pack in harness.PACKERS.items():
            with self.subTest(name):
                self.write("large", pack((b"x" * 1023 + b"\n") * 4096) * 24)
                self.assert_prints(self.shell("ulimit -d 65536; bsgrep -j2 -c x large"), b"%d\n" % (4096 * 24))


if __name__ == "__main__":
    harness.main()
