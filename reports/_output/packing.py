"""A plane's pixels, packed small enough to travel inside the page. templates/planes.js unpacks them."""

import base64
import json
import zlib
from typing import Any

import numpy as np

from lambertbench.reports._maps.colours import values_of
from lambertbench.reports._maps.planes import Plane, lone_failures
from lambertbench.reports._statistics.rows import Array

_FIGURES = ("error", "loss", "condition", "seconds", "seconds_per_iteration")
_UNKNOWN, _ZERO, _INFINITE, _EXPONENT_BIAS = 0, 1, 255, 100
"""The high byte of a code is one of these three marks, or a power of ten plus the bias."""
_ONE, _ROUNDING = _EXPONENT_BIAS * 256 + 10, (_EXPONENT_BIAS - 16) * 256 + 11
"""The codes of 1 and of 2⁻⁵³."""


def packed(plane: Plane) -> str:
    """Give the length of a JSON header, the header, and the byte planes that it points into, deflated in base64."""
    problems, extras = plane.problems.describe(plane)
    offsets: dict[bytes, int] = {}

    def store(values: Array) -> list[int]:
        """Tell where each byte of these numbers went, or -1 if it is always zero. Equal planes are stored once."""
        little = np.ascontiguousarray(values, values.dtype.newbyteorder("<"))
        planes = np.ascontiguousarray(little.reshape(-1, 1).view(np.uint8).T)
        return [offsets.setdefault(part.tobytes(), len(offsets) * values.size) if part.any() else -1 for part in planes]

    layers: list[dict[str, Any]] = []
    for solver, layer in plane.layers.items():
        pixels = layer.pixels
        arrays = {name: two_figures(values_of(pixels, name)) for name in _FIGURES} | extras[solver]
        arrays |= {name: pixels[name] for name in ("outcome", "message")}
        arrays["iterations"] = np.nan_to_num(pixels["iterations"] + 1).clip(0, 2**31).astype(np.uint32)
        for name, guess in _guesses(arrays).items():
            departure = (arrays[name] - guess).astype(np.int16)
            arrays[name] = ((departure << 1) ^ (departure >> 15)).view(np.uint16)
        layers.append(
            {
                "solver": solver,
                "arrays": {name: store(values) for name, values in arrays.items()},
                "messages": list(layer.messages),
                "rings": lone_failures(pixels).tolist(),
            }
        )
    height, width = pixels.shape
    header = json.dumps(
        {"width": width, "height": height, "layers": layers, **problems}, separators=(",", ":")
    ).encode()
    # The planes are mostly noise or flat colour, where looking for repeats costs time and saves nothing.
    text, noise = (
        zlib.compressobj(4, wbits=-15, strategy=strategy) for strategy in (zlib.Z_DEFAULT_STRATEGY, zlib.Z_RLE)
    )
    stream = [text.compress(len(header).to_bytes(4, "little") + header), text.flush(zlib.Z_FULL_FLUSH)]
    return base64.b64encode(b"".join([*stream, *map(noise.compress, offsets), noise.flush()])).decode()


def _guesses(codes: dict[str, Array]) -> dict[str, Array]:
    """Two of the figures follow from the others, but for rounding, so only their departure from that is sent."""
    count = (codes["iterations"].astype(np.int32) - 1).clip(1, 99)
    iterations = np.where(count < 10, _ONE + 10 * (count - 1), _ONE + 256 + count - 10)
    return {
        "loss": _quotient(_quotient(codes["error"], np.maximum(codes["condition"], _ONE)), np.int32(_ROUNDING)),
        "seconds_per_iteration": np.where(codes["iterations"] > 1, _quotient(codes["seconds"], iterations), 0),
    }


def _quotient(over: Array, under: Array | np.int32) -> Array:
    """Divide codes in whole numbers, so that the page gets the very same. One without figures is left as it is."""
    over, under = over.astype(np.int32), under.astype(np.int32)
    top, bottom = over & 255, np.maximum(under & 255, 10)
    smaller = top < bottom
    exponent = (over >> 8) - (under >> 8) + _EXPONENT_BIAS - smaller
    return np.where(top > 0, exponent * 256 + top * np.where(smaller, 100, 10) // bottom, over)


def two_figures(values: Array) -> Array:
    """Put two decimal figures in the low byte, and the power of ten in the high, so that codes sort as values do."""
    codes = np.where(np.isnan(values), _UNKNOWN, np.where(values > 0, _INFINITE, _ZERO)).astype(np.uint16) << 8
    ordinary = (values > 0) & np.isfinite(values)
    logarithm = np.log10(values[ordinary], dtype=np.float64)
    exponent = np.floor(logarithm - np.log10(0.995))
    figures = np.rint(10 ** (logarithm - exponent + 1)).clip(10, 99)
    codes[ordinary] = (exponent + _EXPONENT_BIAS) * 256 + figures
    return codes
