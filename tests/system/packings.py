"""The archives, and the rarer ways to compress, that this build reads."""

import io
import lzma
import shutil
import tarfile
import zipfile

import harness

BUILT_WITH = harness.CODECS.split()
HAS_ARCHIVES = "libarchive" in BUILT_WITH

# Each with the codec and the tool that it takes.
RARE_PACKERS = {name: pack for name, pack, codec, tool in [
    ("lzma", lambda data: lzma.compress(data, lzma.FORMAT_ALONE, preset=0), "xz", "sh"),
    ("lzip", harness.through("lzip", "-0"), "lzip", "lzip"),
    ("legacy lz4", harness.through("lz4", "-l"), "lz4", "lz4"),
    ("compress", harness.through("compress", "-f"), None, "compress"),
] if codec in [None, *BUILT_WITH] and shutil.which(tool)}


def tar(members: dict[str, bytes], style: int = tarfile.PAX_FORMAT) -> bytes:
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w", format=style) as archive:
        for name, text in members.items():
            header = tarfile.TarInfo(name)
            header.size = len(text)
            archive.addfile(header, io.BytesIO(text))
    return packed.getvalue()


def zip_of(members: dict, method: int = zipfile.ZIP_DEFLATED) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method, compresslevel=1) as archive:
        for name in members:
            archive.writestr(name, members[name])
    return packed.getvalue()
