"""Scan conversion: which pixel centres each triangle covers, and which triangle wins each pixel.

Vertices snap to a fine integer grid, as on a GPU, so the fill rule is exact: a centre on an edge goes
to the triangle on its right, or above it if the edge is level. Work goes in blocks of bounded size.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from ..camera import Camera
from ..errors import CameraError
from .clipping import PLANES, clip_triangles, plane_distance
from .mesh import Indices

MOST_PIXELS = 2**28

_BLOCK = 1 << 15
_NOBODY = np.iinfo(np.intp).max

Ints = NDArray[np.int64]
# From each fragment's farness and its triangle's index to a key; the smallest key wins the pixel.
Key = Callable[[Array, Indices], Array]


def clip_coordinates(camera: Camera, world: Array) -> Array:
    """(5, N): clip x, y, z and w, then the distance along the view axis."""
    from_eye = np.vstack([camera.projection_matrix, (0, 0, -1, 0)])
    result = from_eye[:, :3] @ camera.pose.axes @ (world - camera.pose.obs).T
    result += from_eye[:, 3:]
    return result


def farness(camera: Camera, distance: Array) -> Array:
    """Like device depth, it is linear on the screen and grows towards the far plane; but it keeps its digits.

    The function is its own inverse.
    """
    if camera.is_perspective:
        with np.errstate(divide="ignore"):
            return -1 / distance
    return camera.optics.depth_sign * distance


def scan(camera: Camera, clip: Array, triangles: Indices, key: Key | None = None) -> tuple[Indices, Array]:
    """Each pixel's winning triangle (-1 if none) and key (inf if none), as (H, W) with the bottom row first."""
    width, height = camera.viewport.width, camera.viewport.height
    if width * height > MOST_PIXELS:
        raise CameraError(f"the viewport is {width}x{height}, over the limit of {MOST_PIXELS} pixels: shrink it")
    keys, owners = np.full(width * height, np.inf), np.full(width * height, _NOBODY)
    bits = 30 - max(width, height).bit_length()  # products of two coordinates then fit in 64 bits
    for x, y, depth, source in _screen_triangles(camera, clip, triangles, bits):
        for pixel, value, triangle in _fragments(x, y, depth, source, bits, width):
            value = key(value, triangle) if key else value
            before = keys[pixel]
            np.minimum.at(keys, pixel, value)
            best = keys[pixel]
            owners[pixel[best < before]] = _NOBODY
            # Of equals, the first drawn stays, as with GL_LESS.
            np.minimum.at(owners, pixel, np.where(value == best, triangle, _NOBODY))
    owners[owners == _NOBODY] = -1
    return owners.reshape(height, width), keys.reshape(height, width)


def _screen_triangles(
    camera: Camera, clip: Array, triangles: Indices, bits: int
) -> Iterator[tuple[Ints, Ints, Array, Indices]]:
    """Blocks of clipped triangles: grid x, grid y and farness, each (3, N), and the source indices."""
    outside = np.zeros(clip.shape[1], dtype=np.uint8)
    for start in range(0, clip.shape[1], _BLOCK):
        block = clip[:, start : start + _BLOCK]
        for bit, (axis, sign) in enumerate(PLANES):
            outside[start : start + _BLOCK] |= (plane_distance(block[axis], block[3], sign) < 0) * np.uint8(1 << bit)
    x, y, depth = _snap(camera, clip, bits)
    for start in range(0, len(triangles), _BLOCK):
        corners = np.ascontiguousarray(triangles[start : start + _BLOCK].T)
        a, b, c = outside[corners]
        whole = (a | b | c) == 0
        ys = y[corners]
        # Most tiny triangles lie between two rows of centres.
        rows = -(-ys >> bits)
        chosen = np.flatnonzero(whole & ((rows[0] != rows[1]) | (rows[0] != rows[2])))
        used = corners.take(chosen, axis=1)
        yield x[used], ys.take(chosen, axis=1), depth[used], start + chosen
        cut = np.flatnonzero(~whole & ((a & b & c) == 0))
        if len(cut):
            vertices = clip[:, corners[:, cut]].T
            pieces = clip_triangles(vertices[..., :4], vertices[..., 4:])
            joined = np.concatenate([pieces.positions, pieces.attributes], axis=2).T
            yield *_snap(camera, joined, bits), start + cut[pieces.source]


def _snap(camera: Camera, clip: Array, bits: int) -> tuple[Ints, Ints, Array]:
    """Grid coordinates, in which pixel centres are the multiples of 2 ** bits."""
    grid = []
    for coordinate, size in ((clip[0], camera.viewport.width), (clip[1], camera.viewport.height)):
        ndc = np.divide(coordinate, clip[3], out=np.zeros(coordinate.shape), where=clip[3] > 0).clip(-1, 1)
        grid.append(np.rint((ndc * size + (size - 1)) * 2.0 ** (bits - 1)).astype(np.int64))
    return grid[0], grid[1], farness(camera, clip[4])


def _fragments(
    x: Ints, y: Ints, depth: Array, source: Indices, bits: int, width: int
) -> Iterator[tuple[Indices, Array, Indices]]:
    """Blocks of fragments: the pixel's flat index, the farness there, and the triangle's index."""
    area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
    columns = -(-x >> bits)
    solid = np.flatnonzero((area != 0) & ((columns[0] != columns[1]) | (columns[0] != columns[2])))
    x, y, depth = x.take(solid, axis=1), y.take(solid, axis=1), depth.take(solid, axis=1)
    source, per_area = source[solid], 2.0**bits / area[solid]
    rise_1, rise_2 = depth[1] - depth[0], depth[2] - depth[0]
    slope_x = (rise_1 * (y[2] - y[0]) - rise_2 * (y[1] - y[0])) * per_area
    slope_y = (rise_2 * (x[1] - x[0]) - rise_1 * (x[2] - x[0])) * per_area
    origin_x, origin_y = x[0] / 2.0**bits, y[0] / 2.0**bits

    # Sorting (y, x) as one number orders the corners from the lowest to the highest.
    a, b, c = (y << 32) + (x + (1 << 31))
    low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
    middle = a ^ b ^ c ^ low ^ high
    first_row, end_row = -(-(low >> 32) >> bits), -(-(high >> 32) >> bits)
    for triangle, step in _runs(end_row - first_row):
        row = first_row[triangle] + step
        bottom, bend, top = low[triangle], middle[triangle], high[triangle]
        below = (row << bits) < (bend >> 32)
        one = _first_column(bottom, top, row, bits)
        other = _first_column(np.where(below, bottom, bend), np.where(below, bend, top), row, bits)
        left, slope = np.minimum(one, other), slope_x[triangle]
        at_left = depth[0][triangle] + (left - origin_x[triangle]) * slope
        at_left += (row - origin_y[triangle]) * slope_y[triangle]
        first_pixel, owner = row * width + left, source[triangle]
        for span, along in _runs(np.abs(one - other)):
            yield first_pixel[span] + along, at_left[span] + along * slope[span], owner[span]


def _first_column(lower: Ints, upper: Ints, row: Ints, bits: int) -> Ints:
    """The first pixel centre of a row that is on an edge or to its right."""
    x, y = (lower & 0xFFFFFFFF) - (1 << 31), lower >> 32
    dx, dy = (upper & 0xFFFFFFFF) - (1 << 31) - x, (upper >> 32) - y
    return -((dx * (y - (row << bits)) - x * dy) // (dy << bits))


def _runs(lengths: Ints) -> Iterator[tuple[Indices, Indices]]:
    """(item, step) for every step below each item's length, in blocks."""
    ends = np.cumsum(lengths)
    starts, first = ends - lengths, 0
    while first < len(lengths):
        last = max(first + 1, int(np.searchsorted(ends, starts[first] + _BLOCK, side="right")))
        item = np.repeat(np.arange(first, last), lengths[first:last])
        yield item, np.arange(starts[first], ends[last - 1]) - starts[item]
        first = last
