"""Renders a run's shots."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby
from pathlib import Path
from typing import Any

import bpy

from ..bridge import geometry
from ..draw import figure
from ..draw.meshes import MeshCache
from ..draw.resources import Resources
from . import files, job, passes
from .blender_engines import BlenderEngine
from .shots import Shot


@dataclass
class Batch:
    scene: bpy.types.Scene
    folder: Path
    passes: Sequence[str]
    numbers: Mapping[str, int]  # of the objects, in masks
    advance: Callable[[], None]

    def with_our_engine(self, shots: Sequence[Shot]) -> None:
        """One render does every shot, so meshes are uploaded and shaders compiled once."""

        def work(depsgraph: bpy.types.Depsgraph, set_frame: job.SetFrame) -> None:
            resources, meshes = Resources(), MeshCache()
            saving: Future[None] | None = None
            with ThreadPoolExecutor(1) as saver:
                for shot, mesh in self._visit(shots, depsgraph, set_frame, meshes.doubt_everything):
                    instances, size = meshes.refresh(depsgraph), figure.natural_size(shot.camera, shot.style)
                    pixels = figure.draw_image(resources, instances, shot.camera, shot.style, size).read()
                    self._save_passes(shot, passes.on_gpu(self.passes, shot, resources, instances, self.numbers), mesh)
                    if saving:
                        saving.result()
                    saving = saver.submit(files.write_png, files.path_of(self.folder, shot), pixels)
                    self.advance()
            if saving:
                saving.result()

        job.run(self.scene, work, use_gpu=True)

    def with_blender(self, shots: Sequence[Shot], name: str, samples: int | None) -> None:
        def work(depsgraph: bpy.types.Depsgraph, set_frame: job.SetFrame) -> None:
            for shot, mesh in self._visit(shots, depsgraph, set_frame, lambda: None):
                self._save_passes(shot, passes.on_cpu(self.passes, shot, mesh(), self.numbers), mesh)

        engine = BlenderEngine(self.scene, name, samples)
        if self.passes:
            job.run(self.scene, work, use_gpu=False)
        for shot in shots:
            engine.render(shot, files.path_of(self.folder, shot))
            self.advance()

    def _visit(
        self,
        shots: Sequence[Shot],
        depsgraph: bpy.types.Depsgraph,
        set_frame: job.SetFrame,
        on_change: Callable[[], None],
    ) -> Iterator[tuple[Shot, Callable[[], geometry.WorldMesh]]]:
        """Each shot at its frame, with a function that gives that frame's geometry."""
        for frame, group in groupby(shots, key=lambda shot: shot.frame):
            if frame != depsgraph.scene_eval.frame_current:
                set_frame(frame)
                on_change()
            mesh = cache(partial(geometry.world_mesh, depsgraph))
            yield from ((shot, mesh) for shot in group)

    def _save_passes(self, shot: Shot, arrays: dict[str, Any], mesh: Callable[[], geometry.WorldMesh]) -> None:
        for kind in self.passes:
            data = passes.visibility(shot, mesh(), self.numbers) if kind == "visibility" else arrays[kind]
            files.write_array(files.path_of(self.folder, shot, kind), data)
