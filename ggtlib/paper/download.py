"""The two ways to fetch the occupancy data. GGT_UCI_URL names a mirror of the archive."""

import io
import os
import ssl
import threading
import urllib.request
import zipfile
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import PurePosixPath

import certifi

from ..files.text.cell_table import Table
from ..files.text.decoding import decode
from ..files.text.table_parser import parse_table

UCI_ID = 357  # the data set's number in the archive
PARTS = ("datatest", "datatraining", "datatest2")  # its three files, in time order
MAX_BYTES = 20 * 2**20  # the three files hold 1.5 MB


def _archive_url() -> str:
    return os.environ.get("GGT_UCI_URL", "https://archive.ics.uci.edu").rstrip("/")


def within(seconds: float, fetch: Callable[[], list[Table]]) -> list[Table]:
    """Give up after `seconds`. ucimlrepo sets no time-out, and a socket's own never ends a trickle."""
    result: Future[list[Table]] = Future()

    def work() -> None:
        try:
            result.set_result(fetch())
        except Exception as error:
            result.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    try:
        return result.result(seconds)
    except TimeoutError:
        raise TimeoutError(f"no answer within {seconds:g} s") from None


def through_ucimlrepo() -> list[Table]:
    """The three files as one table."""
    from ucimlrepo import fetch

    fetch.API_BASE_URL = f"{_archive_url()}/api/dataset"
    frame = fetch.fetch_ucirepo(id=UCI_ID).data.original
    text = frame.to_csv(index=False, float_format="%.15g")  # 15 digits survive the way through a float
    return [parse_table(text, "ucimlrepo's table")]


def official_zip(timeout: float) -> list[Table]:
    """The three files, from the zip on the data set's page."""
    url = f"{_archive_url()}/static/public/{UCI_ID}/occupancy+detection.zip"
    # The system's authorities, which a proxy may need, and certifi's, since Python on macOS comes with none.
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    with urllib.request.urlopen(url, timeout=timeout, context=context) as response:
        return unpack(response.read(MAX_BYTES), "occupancy+detection.zip")


def unpack(content: bytes, name: str) -> list[Table]:
    """The three files in a zip, in whatever folder and case. `name` is the zip's, for messages."""
    tables = []
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {PurePosixPath(member).name.casefold(): member for member in archive.namelist()}
            for part in PARTS:
                with archive.open(members[f"{part}.txt"]) as file:
                    text = decode(file.read(MAX_BYTES), name)
                tables.append(parse_table(text, f"{name}: {part}.txt"))
    except (zipfile.BadZipFile, KeyError) as error:
        raise ValueError(f"{name}: is cut off or lacks a file ({error})") from None
    return tables
