"""A whole analysis in the fragment of an address, which a browser sends to no proxy and no log."""

import base64
import json
import zlib
from typing import Any

from wfdash.io.analysis_file import from_dict, to_dict
from wfdash.model import Analysis, InputError

PREFIX = "#analysis="
VERSION = 1
MAX_LINK = 1_000_000  # characters; some browsers open no longer address
MAX_UNPACKED = 16_000_000  # bytes; twice the largest analysis


def to_fragment(analysis: Analysis) -> str:
    fragment = PREFIX + pack(to_dict(analysis), VERSION)
    if len(fragment) > MAX_LINK:
        raise InputError("this analysis is too large for a link. Save it as a file, and hand that out.")
    return fragment


def from_fragment(fragment: str) -> Analysis:
    # A link in an e-mail often takes the sentence's punctuation along.
    return from_dict(unpack(fragment.removeprefix(PREFIX).rstrip(".,;:!?)>]'\""), VERSION))


def pack(data: Any, version: int) -> str:
    """The version, a dot, and JSON under zlib (whose checksum shows any damage) and URL-safe Base64."""
    packed = zlib.compress(json.dumps(data, separators=(",", ":")).encode())
    return f"{version}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def unpack(text: str, version: int) -> Any:
    stated, _, body = text.partition(".")
    damaged = InputError("it is damaged or cut short.")
    if not (stated.isascii() and stated.isdigit() and len(stated) < 5 and int(stated) > 0):
        raise damaged
    if int(stated) > version:
        raise InputError("it was made by a newer wfdash than this one.")
    inflater = zlib.decompressobj()
    try:
        packed = base64.b64decode(body + "=" * (-len(body) % 4), altchars=b"-_", validate=True)
        unpacked = inflater.decompress(packed, MAX_UNPACKED + 1)
        data = json.loads(unpacked) if inflater.eof else None
    except (ValueError, zlib.error, RecursionError):
        raise damaged from None
    if len(unpacked) > MAX_UNPACKED:
        raise InputError(f"it unpacks to more than the limit of {MAX_UNPACKED // 10**6} MB.")
    if not inflater.eof:
        raise damaged
    return data
