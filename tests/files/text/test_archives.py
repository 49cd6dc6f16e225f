"""Compressed files: read within the limits, or refused with the cause."""

import bz2
import gzip
import io
import lzma
import tarfile
import tracemalloc
import zipfile

import numpy as np
import pytest
from helpers.tables import CLEAN, A, B, Y, read, table

from ggtlib.files.text import decoding


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def tarred(data):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w:gz") as archive:
        entry = tarfile.TarInfo("./d.csv")
        entry.size = len(data)
        archive.addfile(entry, io.BytesIO(data))
    return content.getvalue()


PACKED = {
    "gz": gzip.compress,
    "bz2": bz2.compress,
    "xz": lambda data: lzma.compress(data[:9], preset=0) + lzma.compress(data[9:], preset=0),
    "zip": lambda data: zipped({"d.data": data, "d.names": "about", "__MACOSX/._d.data": "x"}),
    "tgz": tarred,
}


@pytest.mark.parametrize("kind", PACKED)
def test_a_compressed_table_is_read_unless_cut_off_or_too_large(tmp_path, monkeypatch, kind):
    content = PACKED[kind](table("a,b,y", A, B, Y).encode())
    np.testing.assert_array_equal(read(tmp_path, content, "--target", "y", name=f"d.{kind}").rows, CLEAN)
    with pytest.raises(ValueError, match=r"d\.csv: cannot be unpacked; it may be cut off"):
        read(tmp_path, content[:200], "--target", "y")
    monkeypatch.setattr(decoding, "MAX_BYTES", 2**20)
    bomb = PACKED[kind](bytes(2**24))
    tracemalloc.start()
    with pytest.raises(ValueError, match="unpacks to more than the limit of 1 MB"):
        read(tmp_path, bomb, "--target", "y")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2**23


def test_archives_that_are_refused(tmp_path):
    with pytest.raises(ValueError, match=r"2 data files \(train.csv, test.csv\)"):
        read(tmp_path, zipped({"train.csv": "", "test.csv": ""}), "--target", "y")
    with pytest.raises(ValueError, match="workbook"):
        read(tmp_path, zipped({"[Content_Types].xml": "", "xl/workbook.xml": ""}), "--target", "y")
    huge = bytearray(lzma.compress(b"a,y\n", preset=0))
    huge[16] = 40  # a dictionary of 4 GB
    huge[20:24] = zipfile.crc32(huge[12:20]).to_bytes(4, "little")
    with pytest.raises(ValueError, match="needs more than the limit of 80 MB"):
        read(tmp_path, bytes(huge), "--target", "y")


def test_the_suffix_under_the_compression(tmp_path):
    (tmp_path / "g.zip").write_bytes(zipped({"README": "", "inner/g.NET": ""}))
    assert [decoding.suffix(tmp_path / name) for name in ("g.GML.gz", "g.zip", "g.npz")] == [".gml", ".net", ".npz"]
