"""The project's own files: a zip of one JSON document and the `.npy` arrays it refers to."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from hts_py.errors import HtsError
from hts_py.formats.files import MEGABYTE, read_bytes, writing

LARGEST = 2048 * MEGABYTE  # packed or unpacked
INDEX = "index.json"
ARRAY = "$array"

# What reading or checking a file's contents may raise when they are not what they should be.
DAMAGE = (
    *(ValueError, TypeError, LookupError, AttributeError, ArithmeticError, EOFError, OSError),
    *(RuntimeError, zipfile.BadZipFile, zlib.error),
)


def write_archive(
    path: Path, kind: str, version: int, content: dict[str, Any], compress: bool = True
) -> None:
    """Store nested dicts, lists, scalars and arrays. Equal content gives equal bytes."""
    method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    with writing(path) as file, zipfile.ZipFile(file, "w") as archive:

        def store(value: Any) -> Any:
            if isinstance(value, np.generic):
                return value.item()
            name, buffer = f"{len(archive.filelist)}.npy", io.BytesIO()
            np.save(buffer, np.ascontiguousarray(value), allow_pickle=False)
            archive.writestr(zipfile.ZipInfo(name), buffer.getbuffer(), method)
            return {ARRAY: name}

        document = {"kind": kind, "version": version, "content": content}
        archive.writestr(zipfile.ZipInfo(INDEX), json.dumps(document, default=store), method)


@contextmanager
def reading_archive(path: Path, kind: str, version: int) -> Iterator[dict[str, Any]]:
    """Yield a file's content. Whatever shows it to be damaged, in the block too, names the file."""
    data = read_bytes(path, LARGEST)
    with naming_damage(path, kind):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.filelist) > LARGEST:
                raise ValueError(f"it unpacks to more than {LARGEST // MEGABYTE} MB")
            unread = set(archive.namelist())

            def restore(value: dict[str, Any]) -> Any:
                if set(value) != {ARRAY} or value[ARRAY] not in unread:
                    return value
                unread.remove(value[ARRAY])
                return _array(archive.read(value[ARRAY]))

            document = json.loads(archive.read(INDEX), object_hook=restore)
        if document["kind"] != kind:
            raise HtsError(f"is a {document['kind']}, not a {kind}.", f"Give a {kind} file.", path)
        if document["version"] > version:
            raise HtsError(
                f"has format version {document['version']}; this hts-py reads up to {version}.",
                "Upgrade hts-py.",
                path,
            )
        yield document["content"]


@contextmanager
def naming_damage(path: Path, kind: str) -> Iterator[None]:
    """Turn whatever reading or checking a damaged file raises into an error that names it."""
    try:
        yield
    except HtsError as error:
        raise error.at(path) from None
    except DAMAGE as error:
        raise HtsError(
            f"is not a whole {kind} file ({error}).",
            "Check that it is the right file. If it was cut off, copy it again or rebuild it.",
            path,
        ) from None


def _array(data: bytes) -> np.ndarray:
    """Read plain numbers only, and never more of them than the bytes hold."""
    file = io.BytesIO(data)
    np.lib.format.read_magic(file)
    shape, fortran, dtype = np.lib.format.read_array_header_1_0(file)
    if fortran or dtype.kind not in "biuf":
        raise ValueError(f"it holds an array of {dtype}")
    flat = np.frombuffer(data, dtype, math.prod(shape), file.tell())
    return flat.reshape(shape).astype(dtype.newbyteorder("="))
