"""A scene as bytes: the length of a JSON header, the header, then little-endian arrays."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

_LARGEST = 3e38


@dataclass(frozen=True)
class Packed:
    """An array, ready to send. The player adds `origin` to every value."""

    kind: str
    data: bytes
    length: int
    origin: float = 0.0


def packed(values: ArrayLike, kind: str = "f4", origin: float = 0.0) -> Packed:
    """Measured from an `origin` where the run ends, 32-bit values stay exact enough to zoom in there.

    The kind "b2" is bfloat16: the upper half of a 32-bit value, good to three digits.
    """
    array = np.asarray(values)
    origin = float(origin) if np.isfinite(origin) else 0.0
    if kind == "b2":
        bits = np.frombuffer(packed(array).data, "<u4")
        return Packed(kind, ((bits + 0x8000) >> 16).astype("<u2").tobytes(), array.size)
    if kind == "f4":
        array = array - origin
        array = np.where(np.isinf(array), array, array.clip(-_LARGEST, _LARGEST))
    return Packed(kind, array.astype(f"<{kind}").tobytes(), array.size, origin)


def pack(header: dict[str, Any]) -> bytes:
    """`header` is JSON data with `Packed` arrays anywhere in it."""
    body = bytearray()

    def place(array: Packed) -> dict[str, list[Any]]:
        start = len(body)
        body.extend(array.data + bytes(-len(array.data) % 8))
        return {"$": [array.kind, start, array.length, array.origin]}

    text = json.dumps(
        header, default=place, separators=(",", ":"), ensure_ascii=False, allow_nan=False
    ).encode()
    text += b" " * (-len(text) % 8)
    return len(text).to_bytes(8, "little") + text + body


def fingerprint(header: dict[str, Any]) -> str:
    """A short text that tells the player whether it has seen this before."""
    return hashlib.blake2b(pack(header), digest_size=8).hexdigest()


def unpack(payload: bytes) -> dict[str, Any]:
    """The reverse of `pack`, as the player does it."""
    end = 8 + int.from_bytes(payload[:8], "little")

    def restore(value: dict[str, Any]) -> Any:
        if "$" not in value:
            return value
        kind, start, length, origin = value["$"]
        if kind == "b2":
            return (np.frombuffer(payload, "<u2", length, end + start).astype("u4") << 16).view("f4")
        array = np.frombuffer(payload, f"<{kind}", length, end + start)
        return array.astype(float) + origin if origin else array

    return json.loads(payload[8:end], object_hook=restore)
