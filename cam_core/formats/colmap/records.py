"""The rows of a model, whichever way they are stored."""

from collections.abc import Sequence
from typing import NamedTuple

from ... import _checks as check
from ...errors import CameraError
from ..distortion import MODELS, Model

MAX_BYTES = 2**30

_BY_NAME = {model.name: model for model in MODELS}


class CameraRow(NamedTuple):
    where: str
    id: int
    model: Model
    width: float
    height: float
    parameters: Sequence[float]


class ImageRow(NamedTuple):
    where: str
    pose: Sequence[float]  # qw, qx, qy, qz, tx, ty, tz
    camera_id: int
    name: str


def model_named(name: str) -> Model:
    if name.upper() == "EQUIRECTANGULAR":
        raise CameraError("the camera is a panorama, which has no pinhole: convert it to perspective views")
    return _BY_NAME[check.choice("the camera model", name.upper(), _BY_NAME)]
