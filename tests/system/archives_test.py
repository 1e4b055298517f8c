"""Packed input: every format, nested, on several threads, cut, corrupt and encrypted."""

import bz2
import gzip
import itertools
import lzma
import random
import shutil
import struct
import tarfile
import unittest
import zipfile
import zlib
from pathlib import Path

import harness
from packings import BUILT_WITH, HAS_ARCHIVES, RARE_PACKERS, tar, zip_of

TEXT = harness.numbered_lines(30000)
THREADS = [("-j1", "no-unpack"), ("-j1", "eager"), ("-j3", "eager,buffer=65536")]

def needs(*formats: str):
    missing = [name for name in formats if name not in [*harness.PACKERS, *BUILT_WITH]]
    return unittest.skipIf(missing, f"no {missing} in this build")


def bgzf(text: bytes) -> bytes:
    packed = b""
    for at in [*range(0, len(text), 20000), len(text)]:
        body = gzip.compress(text[at:at + 20000], 1)[10:]
        packed += b"\x1f\x8b\x08\x04" + bytes(6) + struct.pack("<H2sHH", 6, b"BC", 2, len(body) + 17) + body
    return packed


def in_frames(pack):
    return lambda text: b"".join(pack(text[at:at + 70000]) for at in range(0, len(text), 70000))


# Each in the way that lets several threads decompress it.
DIVISIBLE = {name: pack for name, pack in {
    "gzip": bgzf,
    "zstd": in_frames(harness.ALL_PACKERS["zstd"]),
    "xz": harness.through("xz", "-0", "-T2", "--block-size=70000"),
    "bzip2": lambda text: bz2.compress(text[:300000], 1) + bz2.compress(b"") + bz2.compress(text[300000:], 1),
}.items() if name in harness.PACKERS}


class Packed(harness.Case):
    def each_way(self, packed: bytes, *arguments: str, **variables: str):
        """Searches it as a file and as a pipe, both under the name "in"."""
        self.write("in", packed)
        yield self.bsgrep(*arguments, "in", **variables)
        yield self.bsgrep("--label=in", *arguments, stdin=packed, **variables)

    def assert_finds(self, packed: bytes, arguments: list[str], output: bytes, cause: str = "") -> None:
        for done in self.each_way(packed, *arguments):
            if cause:
                self.assert_fails(done, rf"\Absgrep: {cause}.*\n\Z")
                self.assertEqual(done.stdout, output)
            else:
                self.assert_prints(done, output)


class Compressed(Packed):
    def test_a_cut_one_gives_what_was_readable_and_the_cause(self) -> None:
        for name, pack in {**harness.PACKERS, **RARE_PACKERS}.items():
            packed = pack(TEXT)
            for size, least in ((len(packed) * 3 // 4, len(TEXT) // 2), (len(packed) - 1, len(TEXT))):
                if name == "compress":
                    continue  # which has no end to miss
                with self.subTest(name, size=size):
                    self.write("cut", packed[:size])
                    done = self.bsgrep("", "cut")
                    self.assert_fails(done, f"cut: {name} data is truncated")
                    self.assertGreaterEqual(len(done.stdout), least)
                    self.assertTrue(TEXT.startswith(done.stdout[:-1]))
                    self.assertEqual(int(self.bsgrep("-c", "", "cut").stdout), done.stdout.count(b"\n"))

    @needs("gzip")
    def test_output_to_dev_null_does_not_hide_a_cut(self) -> None:
        for tuning in ("", "buffer=3"):
            done = self.shell("seq 1000 | gzip | head -c 900 | bsgrep -s 1 >/dev/null", BSGREP_TUNING=tuning)
            self.assert_prints(done, b"", 2)

    @needs("gzip")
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

    @needs("zstd")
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

    def test_the_rarer_formats(self) -> None:
        for name, pack in RARE_PACKERS.items():
            with self.subTest(name):
                self.assert_finds(pack(TEXT), [""], TEXT)
        if "legacy lz4" in RARE_PACKERS:
            self.assert_finds(RARE_PACKERS["legacy lz4"](b"a\n") * 2, ["-c", "a"], b"2\n")

    @needs("xz")
    def test_lzma_may_have_any_window(self) -> None:
        packed = RARE_PACKERS["lzma"](b"a\n" * 50)
        for window, size in [(6144, -1), (5000, -1), (1, -1), (6144, 100), (100 << 20, 100)]:
            self.assert_finds(packed[:1] + struct.pack("<Iq", window, size) + packed[13:], ["-m9", "-cx", "a"], b"9\n")
        self.assert_finds(b"]" + struct.pack("<Iq", 5000, 100) + b"\0\na\n", ["-acx", "a"], b"1\n")

    def test_compress_with_every_width(self) -> None:
        codes = sum(code << 9 * i for i, code in enumerate([97, 98, 257, 259, 10]))
        self.assert_finds(b"\x1f\x9d\x90" + codes.to_bytes(6, "little"), [""], b"abababa\n")
        self.assert_finds(b"\x1f\x9d\x90" + (97 | 300 << 9).to_bytes(3, "little"), [""], b"a\n",
                          "in: compress data is corrupt")
        for width in (10, 13) if "compress" in RARE_PACKERS else ():
            self.assert_finds(harness.through("compress", f"-b{width}")(TEXT), [""], TEXT)

    @needs("gzip")
    def test_four_levels_are_unpacked_and_five_are_named(self) -> None:
        packers = itertools.cycle(harness.PACKERS.values())
        packed = b"deep\n"
        for _ in range(4):
            packed = next(packers)(packed)
            self.assert_finds(packed, ["deep"], b"deep\n")
        self.assert_finds(gzip.compress(packed), ["-sL", "deep"], b"", "in: .*more than 4 levels")

    def test_a_hole_in_front_hides_nothing(self) -> None:
        for (name, pack), size in itertools.product(harness.PACKERS.items(), (1, 100000)):
            with self.subTest(name, size=size):
                self.assert_finds(bytes(size) + pack(b"late\n"), ["-b", "^late"], b"0:late\n")

    @needs("zstd")
    def test_a_skippable_frame_has_four_bytes_of_size(self) -> None:
        size = 1 << 24 | 3
        packed = b"\x5e\x2a\x4d\x18" + struct.pack("<I", size) + b"x" * size + harness.PACKERS["zstd"](b"a\n")
        self.assert_prints(self.bsgrep("", stdin=packed), b"a\n")

    @needs("xz")
    def test_an_unknown_xz_filter_is_not_called_corrupt(self) -> None:
        packed = bytearray(lzma.compress(b"a\n"))
        packed[14] = 0x7F  # the filter of the first block, whose header ends in its checksum
        packed[20:24] = struct.pack("<I", zlib.crc32(packed[12:20]))
        self.assert_finds(packed, ["-L", "a"], b"", "in: xz data uses an unsupported filter")


class Threads(Packed):
    def assert_alike(self, packed: bytes) -> harness.Done:
        first, *others = (done for threads, tuning in THREADS
                          for done in self.each_way(packed, threads, "-a", "", BSGREP_TUNING=tuning))
        for done in others:
            self.assertEqual((done.stderr, done.returncode, len(done.stdout)),
                             (first.stderr, first.returncode, len(first.stdout)), done.args)
            self.assertTrue(done.stdout == first.stdout)
        return first

    def test_whole_cut_or_corrupt_they_give_what_one_thread_does(self) -> None:
        for name, pack in DIVISIBLE.items():
            packed = pack(TEXT)
            at = len(packed) * 2 // 3
            with self.subTest(name):
                self.assert_prints(self.assert_alike(packed), TEXT)
                self.assert_fails(self.assert_alike(packed[:at]), "is truncated")
                self.assert_fails(self.assert_alike(packed[:at] + b"\xff" * 9 + packed[at + 9:]), "is corrupt")
                self.assert_fails(self.assert_alike(packed + b"more text\n"), "trailing garbage")
                stats = self.bsgrep("-j2", "--stats", "-c", "line", "in", BSGREP_TUNING="eager,buffer=65536")
                self.assertRegex(stats.stderr, rb"fast paths:.* unpack")

    @needs("xz")
    def test_a_cut_xz_loses_nothing_while_its_threads_are_busy(self) -> None:
        packed = harness.through("xz", "-0", "-T2", "--block-size=1MiB")(TEXT * 4)
        packed = packed[:len(packed) * 9 // 10]
        readable = lzma.LZMADecompressor().decompress(packed)
        for size in (4096, 65536, 262144):
            for done in self.each_way(packed, "-j2", "-c", "", BSGREP_TUNING=f"eager,buffer={size}"):
                self.assert_fails(done, "xz data is truncated")
                self.assertEqual(int(done.stdout), len(readable.splitlines()))

    @needs("xz")
    def test_xz_goes_on_if_a_thread_cannot_start(self) -> None:
        if harness.SANITIZED or self.shell("strace -o /dev/null true").returncode:
            self.skipTest("needs strace")
        self.write("in", DIVISIBLE["xz"](TEXT))
        for first, source in itertools.product((1, 2, 3), ("<in", "cat in |")):
            done = self.shell(f"{source} strace -f -qq -o /dev/null -e trace=clone,clone3 "
                              f"-e inject=clone,clone3:error=EAGAIN:when={first}+ bsgrep -j4 ''", BSGREP_TUNING="eager,buffer=4096")
            self.assert_prints(done, TEXT)

    @needs("xz")
    def test_threads_keep_within_the_memory_of_a_control_group(self) -> None:
        # The group is made up, in a mount namespace that only this command sees.
        enter = "unshare -rm sh -c 'mount -t tmpfs none /sys/fs/cgroup && %s'"
        if self.shell(enter % "test -r /proc/self/cgroup").returncode or b"/proc/self/cgroup" not in Path(harness.BSGREP).read_bytes():
            self.skipTest("needs control groups and namespaces")
        self.write("in", DIVISIBLE["xz"](TEXT))
        for limit, threaded in ((100 << 20, False), (1 << 30, True)):
            setup = f"(cd /sys/fs/cgroup; mkdir memory; echo {limit} | tee memory.max >memory/memory.limit_in_bytes)"
            done = self.shell(enter % f"{setup}; bsgrep -j2 --stats -c line in", BSGREP_TUNING="eager")
            self.assertEqual((done.stdout, b"unpack" in done.stderr), (b"30000\n", threaded))

    @needs("bzip2")
    def test_a_wrong_sum_of_all_bzip2_blocks_is_noticed(self) -> None:
        packed = bytearray(bz2.compress(TEXT[:150000], 1))
        packed[-2] ^= 1
        done = self.bsgrep("-j2", "-c", "line", stdin=packed, BSGREP_TUNING="eager,buffer=65536")
        self.assert_fails(done, "bzip2 data is corrupt")

    @needs("bzip2")
    def test_data_that_imitates_the_mark_of_a_bzip2_block(self) -> None:
        # A block has a bit for each byte that it uses, so the choice of bytes can spell the mark.
        for mark in (0x314159265359, 0x177245385090):
            used = bytes([10, *(48 + i for i in range(48) if mark >> (47 - i) & 1)])
            text = b"".join(map(bytes, random.Random(1).choices(list(itertools.permutations(used, 2)), k=110000)))
            text = bytes(byte for byte, _ in itertools.groupby(text + b"\n"))
            packed = bz2.compress(text, 1)
            self.assertGreater(f"{int.from_bytes(packed, 'big'):b}".count(f"{mark:048b}"), 3)
            self.assert_prints(self.assert_alike(packed), text)

    @needs("bzip2")
    def test_each_kind_of_bzip2_block_is_decoded_in_one_go(self) -> None:
        rng = random.Random(1)
        skewed = bytes(rng.choices(range(256), [0.7 ** (n % 40) for n in range(256)], k=200000))
        runs = b"".join(bytes([rng.choice(b"ab\n")]) * rng.choice([1, 3, 4, 5, 255, 256, 260]) for _ in range(3000))
        for text in (b"", b"ab\n" * 4096, b"aaaa", rng.randbytes(899000), skewed, runs, TEXT[:800000]):
            text = b"ab\n" + text + b"\n" * (not text.endswith(b"\n"))
            done = self.bsgrep("-az", "--stats", "", stdin=bz2.compress(text), BSGREP_TUNING="eager")
            self.assertTrue(done.stdout == text + b"\0")
            self.assertRegex(done.stderr, rb"fast paths:.* pieces")

    @needs("bzip2")
    def test_a_piece_may_have_more_text_than_its_buffer(self) -> None:
        line = b"x" * 100000 + b"\n"
        done = self.bsgrep("-j2", "-cx", "x*", stdin=bz2.compress(line * 120, 1), BSGREP_TUNING="eager,buffer=65536")
        self.assert_prints(done, b"120\n")


@needs("libarchive", "gzip")
class Archives(Packed):
    MEMBERS = {"app/a.log": b"ok\nERROR one", "empty": b"", "b.gz": gzip.compress(b"ERROR two\r\n"),
               "c": "x\nERROR três\n".encode("utf-16")}
    FOUND = "in{app/a.log}:2:3:ERROR one\nin{b.gz}:1:0:ERROR two\r\nin{c}:2:2:ERROR três\n".encode()

    def test_each_member_is_read_by_the_rules_and_no_header_is(self) -> None:
        for packed in (tar(self.MEMBERS), gzip.compress(tar(self.MEMBERS, tarfile.GNU_FORMAT)),
                       zip_of(self.MEMBERS), gzip.compress(zip_of(self.MEMBERS, zipfile.ZIP_STORED))):
            self.assert_finds(packed, ["-Hnb", "^ERROR|app|ustar|PK"], self.FOUND)
            self.assert_finds(packed, ["-c", ""], b"5\n")

    def test_archives_in_archives_and_in_a_row(self) -> None:
        packed = zip_of({"x.tgz": gzip.compress(tar({"a": b"1\n", "b": b"2\n"})), "c": b"3\n"})
        self.assert_finds(packed, ["-H", "."], b"in{x.tgz}{a}:1\nin{x.tgz}{b}:2\nin{c}:3\n")
        self.assert_finds(tar({"a": b"1\n"}) + tar({"b": b"2\n"}), ["-h", "."], b"1\n2\n")
        self.assert_finds(zip_of({"a": b"1\n"}) + zip_of({"b": b"2\n"}), ["-h", "."], b"1\n", "in: zip .* garbage")

    def test_only_regular_members_are_read(self) -> None:
        self.shell("mkdir d; echo text >d/a; ln d/a d/hard; ln -s text d/soft; mkfifo d/pipe; tar --sort=name -cf t d")
        self.assert_prints(self.bsgrep("-H", "", "t"), b"t{d/a}:text\n")
        link = zipfile.ZipInfo("soft")
        link.external_attr = 0o120777 << 16
        self.write("z", zip_of({link: b"text", "a": b"text"}))
        self.assert_prints(self.bsgrep("-H", "", "z"), b"z{a}:text\n")

    def test_a_link_is_known_in_zip64_and_before_a_long_comment(self) -> None:
        link = zipfile.ZipInfo("soft")
        link.external_attr = 0o120777 << 16
        packed = zip_of({link: b"text", "a": b"text"})
        body, start = packed[:-22], packed.index(b"PK\1\2")
        zip64 = (struct.pack("<4sQHHIIQQQQ", b"PK\6\6", 44, 45, 45, 0, 0, 2, 2, len(body) - start, start)
                 + struct.pack("<4sIQI", b"PK\6\7", 0, len(body), 1) + b"PK\5\6" + bytes(4) + b"\xff" * 12 + bytes(2))
        for end in (zip64, packed[-22:-2] + struct.pack("<H", 9000) + b"c" * 9000):
            self.write("z", body + end)
            self.assert_prints(self.bsgrep("-H", "", "z"), b"z{a}:text\n")

    def test_leftovers_after_a_tar_are_ignored_and_damage_is_not(self) -> None:
        first, second = (tar({name: b"one\n"}, tarfile.USTAR_FORMAT)[:2048] for name in "ab")
        for padding, size in itertools.product((0, 30720, 31744), (1, 512, 700, 100000)):
            packed = first + bytes(padding) + b"x" * size
            self.assert_finds(packed, ["-h", "."], b"one\n")
            self.assert_finds(gzip.compress(packed), ["-h", "."], b"one\n")
        self.assert_finds(first[:1536] + b"x" * 512, ["-h", "."], b"one\n", "in: tar data is corrupt")
        self.assert_finds(first + b"c" + second[1:], ["-h", "."], b"one\n", "in: tar data is corrupt")
        self.assert_finds(first + b"x" * 512 + second, ["-h", "."], b"one\none\n", "in: tar data is corrupt")
        self.assert_finds(first + second[:300], ["-h", "."], b"one\n", "in: tar data is truncated")
        self.assert_finds(gzip.compress(first + b"x" * 700)[:-3], ["-h", "."], b"one\n", "in: gzip data is truncated")
        self.assert_finds(tar({"a": b"one\n" + bytes(9000)})[:5000], ["-ac", "one"], b"1\n", r"in\{a\}: tar data is truncated")

    def test_a_name_cannot_reach_the_terminal(self) -> None:
        members = {"a\x1b[2J\n\x9b\u202eé": b"x\n"}
        for packed, locale in itertools.product((tar(members), zip_of(members)), ("C", "C.UTF-8")):
            for done in self.each_way(packed, "-H", "x", LC_ALL=locale):
                self.assert_prints(done, r"in{a\x1b[2J\x0a\xc2\x9b\xe2\x80\xaeé}:x".encode() + b"\n")

    def test_a_cut_one_gives_what_was_readable_and_the_cause(self) -> None:
        members = {"a": b"one\n" * 200, "b": b"two\n" * 200}
        plain = tar(members, tarfile.USTAR_FORMAT)
        stored = zip_of(members, zipfile.ZIP_STORED)
        second, directory = stored.rindex(b"PK\3\4"), stored.index(b"PK\1\2")
        for packed, count, cause in [
            (plain[:300], 0, "in: tar"), (plain[:912], 100, r"in\{a\}: tar"), (plain[:1536], 200, "in: tar"),
            (plain[:1600], 200, "in: tar"), (gzip.compress(plain)[:-3], 400, "in: gzip"),
            (stored[:second], 200, "in: zip"), (stored[:directory - 400], 300, r"in\{b\}: zip"),
            (stored[:directory + 9], 400, "in: zip"), (stored[:-1], 400, "in: zip"),
            (tar({"t": plain})[:512 + 912], 100, r"in\{t\}\{a\}: tar"),
        ]:
            with self.subTest(cause, size=len(packed)):
                self.assert_finds(packed, ["-c", "^(one|two)$"], b"%d\n" % count, cause + " data is truncated")

    def test_the_members_after_a_bad_one_are_read(self) -> None:
        members = {"a": b"one\n", "b": b"two\n", "c": b"three\n"}
        stored = zip_of(members, zipfile.ZIP_STORED)
        self.assert_finds(stored.replace(b"two", b"tw0"), ["-h", "."], b"one\ntw0\nthree\n", r"in\{b\}: zip data is corrupt")
        plain = bytearray(tar(members, tarfile.USTAR_FORMAT))
        plain[1024] ^= 1
        self.assert_finds(plain, ["-h", "."], b"one\nthree\n", "in: tar data is corrupt")
        self.assert_finds(tar({**members, "b": gzip.compress(b"two\n")[:-1]}), ["-h", "."], b"one\ntwo\nthree\n",
                          r"in\{b\}: gzip data is truncated")
        second = stored.index(b"PK\3\4", 1)
        self.assert_finds(stored[:second] + b"XX" + stored[second + 2:], ["-h", "one"], b"one\n", "in: zip data is corrupt")

    def test_an_encrypted_member_is_named(self) -> None:
        packed = bytearray(zip_of({"a": b"secret " * 9, "b": b"open\n"}, zipfile.ZIP_STORED))
        packed[6] = packed[packed.index(b"PK\1\2") + 8] = 1  # the flag, in both of its headers
        self.assert_finds(packed, ["-h", "."], b"open\n", r"in\{a\}: zip data is encrypted")
        self.assert_finds(packed, ["-L", "secret"], b"", r"in\{a\}: zip data is encrypted")

    def test_7z_is_read_from_a_file_and_rar_from_anywhere(self) -> None:
        header = (b"\x01\x04\x06\x00\x01\x09\x04\x00\x07\x0b\x01\x00\x01\x01\x00\x0c\x04\x00\x08\x00\x00"
                  b"\x05\x01\x11\x05\x00a\x00\x00\x00\x00\x00")  # one stored member of four bytes
        start = struct.pack("<QQI", 4, len(header), zlib.crc32(header))
        packed = b"7z\xbc\xaf\x27\x1c\x00\x04" + struct.pack("<I", zlib.crc32(start)) + start + b"one\n" + header
        from_file, from_pipe = self.each_way(packed, "-H", "one")
        self.assert_prints(from_file, b"in{a}:one\n")
        self.assert_fails(from_pipe, "7z data cannot be read from a pipe")

        def block(kind: int, flags: int, body: bytes) -> bytes:
            rest = struct.pack("<BHH", kind, flags, 7 + len(body)) + body
            return struct.pack("<H", zlib.crc32(rest) & 0xFFFF) + rest

        member = struct.pack("<IIBIIBBHI", 4, 4, 3, zlib.crc32(b"one\n"), 0, 20, 0x30, 1, 0o100644) + b"a"
        packed = b"Rar!\x1a\x07\x00" + block(0x73, 0, bytes(6)) + block(0x74, 0x8000, member) + b"one\n" + block(0x7B, 0, b"")
        self.assert_finds(packed, ["-H", "one"], b"in{a}:one\n")

    def test_a_list_of_patterns_may_be_one(self) -> None:
        self.write("list", zip_of({"a": b"one", "b": "two\r\n".encode("utf-16")}))
        self.assert_prints(self.bsgrep("-xf", "list", stdin=b"one\nonetwo\ntwo\n"), b"one\ntwo\n")

    @unittest.skipIf(harness.SANITIZED, "needs a cap on memory")
    def test_huge_and_many_members_take_constant_memory(self) -> None:
        self.shell("echo first >huge; truncate -s 10G huge; echo last >>huge; tar -cSf sparse huge")
        self.assert_prints(self.shell("ulimit -d 32768; bsgrep -j2 -hb ^last sparse"), b"%d:last\n" % (10 << 30))
        self.write("many", gzip.compress(tar({"n" * 99: b"x\n"})[:1024] * 1000, 1) * 100 + gzip.compress(bytes(1024)))
        self.assert_prints(self.shell("ulimit -d 32768; bsgrep -j2 -c x many"), b"100000\n")


class Missing(Packed):
    @unittest.skipIf(HAS_ARCHIVES, "this build has libarchive")
    def test_without_libarchive_archives_are_named(self) -> None:
        self.assert_finds(tar({"a": b"x\n"}), ["-sL", "x"], b"", "in: tar data is not supported")
        self.assert_finds(zip_of({"a": b"x\n"}), ["-sL", "x"], b"", "in: zip data is not supported")

    @unittest.skipUnless(shutil.which("objdump"), "no objdump")
    def test_each_library_is_linked_or_in_a_note(self) -> None:
        linked = self.shell(f"objdump -p '{harness.BSGREP}'").stdout
        dump = self.shell(f"objcopy -O binary -j .note.dlopen '{harness.BSGREP}' notes; cat notes").stdout
        if b"NEEDED" not in linked:
            self.skipTest("a static build")
        for codec in set(BUILT_WITH) - {"lzip"}:
            library = {"zlib": "z", "xz": "lzma", "bzip2": "bz2", "libarchive": "archive"}.get(codec, codec).encode()
            self.assertRegex(linked + dump, rb'(?s)NEEDED +lib%s\.|\x0a\x0c\x7c\x40FDO\0[^\0]*"soname":\["lib%s\.' % (library, library))


if __name__ == "__main__":
    harness.main()
