"""The two draw handlers of the 3D viewport: one in the world, and one in pixels. They change no data."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

import cam_core as cc

from ..bridge.read import read_evaluated
from ..draw import figure, frustum, outside, sketch, style, text, tint
from ..draw.meshes import Instance
from ..draw.sketch import Observer, Sketch
from ..draw.state import gpu_state
from . import current, inspection, shaders
from .live import Live

_PREVIEW_SAMPLES = 16
_OTHER_CAMERAS = 0.3  # how strongly they are drawn
_MOST_WITH_FACES = 8  # more translucent volumes than this would be a fog

live = Live()


def observer_of(context: Any) -> Observer:
    view, region = context.region_data, context.region
    matrices = np.array(view.view_matrix, dtype=float), np.array(view.window_matrix, dtype=float)
    return Observer(*matrices, (region.width, region.height), context.preferences.system.ui_scale or 1, in_window=True)


def looks_through(context: Any, obj: Any) -> bool:
    return context.region_data.view_perspective == "CAMERA" and context.space_data.camera == obj


def draw_world() -> None:
    context = bpy.context
    settings, camera = context.scene.camera_lab, current.camera_or_none(context, "Z")
    observer = observer_of(context)
    if camera and settings.use_morph:
        image = outside.draw_outside(live.resources, _instances_here(context), camera, _style(context), observer, 1)
        live.resources.copy(image, conversion="window")
        return
    if camera and settings.show_tint:
        everything = _meshes(context).instances
        seen = live.image(
            "seen",
            everything,
            (camera, settings.culling),
            lambda: tint.draw_seen(live.resources, everything, camera, settings.culling),
        )
        tint.draw_tint(live.resources, _instances_here(context), camera, seen, observer)
    sketch.draw(live.resources, _sketch(context, camera, with_others=True), observer)


def draw_pixels() -> None:
    context = bpy.context
    settings, camera = context.scene.camera_lab, current.camera_or_none(context, "Z")
    if camera is None:
        return
    observer = observer_of(context)
    left, bottom, right, top = _free_rectangle(context, observer.scale)
    if settings.use_morph:
        outside.draw_captions(camera, _style(context), observer, left, top)
    else:
        if settings.show_labels:
            sketch.draw_labels(_sketch(context, camera, with_others=False), observer)
        if settings.show_tint:
            tint.draw_legend(live.resources, observer, left, top)
    if settings.show_preview and right > left and top > bottom:
        share, port = settings.preview_size, camera.viewport
        size = figure.fitted_size(camera, min(1, 1.3 * share) * (right - left), share * (top - bottom))
        image = live.preview(_meshes(context).instances, camera, _style(context), size)
        figure.draw_framed(live.resources, image, (round(left), round(bottom)), size, observer)
        caption = f"{current.camera_object(context).name}  {port.width} \N{MULTIPLICATION SIGN} {port.height}"
        caption += "  (last good shader)" if live.shader_error else ""
        text.draw(caption, left, bottom + size[1] + 6 * observer.scale, observer.scale)


def _meshes(context: Any) -> Any:
    return live.meshes(context.view_layer.depsgraph)


def _instances_here(context: Any) -> Sequence[Instance]:
    """Those that this viewport shows: it may be in local view, or hide some collections or types."""
    meshes, space = _meshes(context), context.space_data
    shown = {name for name, obj in meshes.owners.items() if obj.visible_get(viewport=space)}
    return (
        meshes.instances
        if len(shown) == len(meshes.owners)
        else [each for each in meshes.instances if each.owner in shown]
    )


def _style(context: Any) -> style.Style:
    chosen = style.of_scene(context.scene, current.camera_object(context))
    chosen = replace(chosen, samples=min(chosen.samples, _PREVIEW_SAMPLES))
    return chosen if shaders.is_trusted(context.scene.camera_lab) else chosen.without_shaders()


def _sketch(context: Any, camera: cc.Camera | None, *, with_others: bool) -> Sketch:
    settings, main, result = context.scene.camera_lab, current.camera_object(context), Sketch()
    objects = list(_drawn_cameras(context)) if settings.show_frustum else []
    if camera and main in objects:
        result.add(frustum.in_full(camera, observer_of(context), style.aperture_of(main)))
    for obj in objects if with_others else ():
        if obj != main:
            with suppress(cc.CameraError):  # a panorama has no frustum
                other = frustum.volume(read_evaluated(obj, context.scene), strength=_OTHER_CAMERAS)
                result.add(other if len(objects) <= _MOST_WITH_FACES else Sketch(lines=other.lines))
    if camera and settings.show_projector and (traced := inspection.traced_point(context)):
        point, matrix = traced
        result.add(frustum.projector(camera, cc.transforms.apply(current.from_blender(context).T @ matrix, point)))
    return result


def _drawn_cameras(context: Any) -> Iterator[Any]:
    which = context.scene.camera_lab.frustum_cameras
    for obj in [current.camera_object(context)] if which == "ACTIVE" else context.view_layer.objects:
        is_chosen = obj and obj.type == "CAMERA" and (which != "SELECTED" or obj.select_get())
        if is_chosen and obj.visible_get(viewport=context.space_data) and not looks_through(context, obj):
            yield obj


def _free_rectangle(context: Any, scale: float) -> tuple[float, float, float, float]:
    """The part of the region that the toolbar, the sidebar, the headers and Blender's own text leave clear."""
    region = context.region
    edges = dict.fromkeys(("LEFT", "BOTTOM", "RIGHT", "TOP"), 0.0)
    for other in context.area.regions:
        x, y = other.x - region.x, other.y - region.y
        overlaps = -other.width < x < region.width and -other.height < y < region.height
        if other.alignment in edges and overlaps and min(other.width, other.height) > 1:
            reach = {
                "LEFT": x + other.width,
                "BOTTOM": y + other.height,
                "RIGHT": region.width - x,
                "TOP": region.height - y,
            }
            edges[other.alignment] = max(edges[other.alignment], reach[other.alignment])
        elif other.type == "HUD" and overlaps and other.height > 1:
            edges["BOTTOM"] = max(edges["BOTTOM"], 30 * scale)  # its collapsed header
    overlay, margin = context.space_data.overlay, 12 * scale
    text_height = (42 * overlay.show_text + 100 * overlay.show_stats) * scale
    return (
        edges["LEFT"] + margin,
        edges["BOTTOM"] + margin,
        region.width - edges["RIGHT"] - margin,
        region.height - edges["TOP"] - margin - text_height,
    )


def _guarded(draw: Callable[[], None]) -> Callable[[], None]:
    def handler() -> None:
        if bpy.context.region_data and bpy.context.space_data.overlay.show_overlays:
            # The panel says what is wrong with a camera; here it would be said at every redraw.
            with gpu_state(), suppress(cc.CameraError):
                draw()

    return handler


def register(undo: ExitStack) -> None:
    undo.callback(live.reset)
    for draw, stage in ((draw_world, "POST_VIEW"), (draw_pixels, "POST_PIXEL")):
        handle = bpy.types.SpaceView3D.draw_handler_add(_guarded(draw), (), "WINDOW", stage)
        undo.callback(bpy.types.SpaceView3D.draw_handler_remove, handle, "WINDOW")
