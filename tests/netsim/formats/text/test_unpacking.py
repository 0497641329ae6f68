import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from netsim import InputError
from netsim.formats import read_topology
from netsim.formats.limits import MAX_BYTES
from tests.support import SAMPLES

TABLE = b"name,x,y\nA,0,0\nB,3,4\n"


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        for name, content in files.items():
            file.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize(
    "pack",
    [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"a/n": data, "a/.x": ""})],
)
@pytest.mark.parametrize(
    "name", ["two_sections.txt", "mercator.geojson", "yed_sizes.gml", "yed_sizes.graphml"]
)
def test_a_packed_file_equals_the_plain_one(read, pack, name):
    path = SAMPLES / "cases" / name
    assert read(pack(path.read_bytes())).described() == read_topology(path).described()


def test_gzip_files_that_were_joined_are_read_whole(read):
    assert read(gzip.compress(TABLE) + gzip.compress(b"C,5,6\n")).names == ("A", "B", "C")


@pytest.mark.parametrize(
    "pack",
    [
        lambda data: gzip.compress(data, 1),
        lambda data: zipped({"nodes.csv": data}),
        lambda data: zipped({"xl/workbook.xml": "", "xl/sharedStrings.xml": data}),
    ],
)
def test_the_unpacked_size_counts(read, pack):
    with pytest.raises(InputError, match="unpacked, it is over the size limit of 64 MB"):
        read(pack(bytes(MAX_BYTES + 1)))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(TABLE)[:-9], "cut short"),
        (zipped({"a.csv": TABLE, "b.csv": TABLE}), "archive of 'a.csv', 'b.csv'"),
        (gzip.compress(gzip.compress(TABLE)), "unpack it first"),
    ],
    ids=["cut", "two files", "twice"],
)
def test_refusals(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)
