"""Paints a mesh from back to front. Arrays do the geometry; pygame only fills the shapes."""

from collections.abc import Callable, Sequence
from itertools import islice, pairwise

import numpy as np
import pygame
from numpy.typing import NDArray

from edps.units import Floats
from sim.sample import Sample
from ui.scene.render.camera import NEAR_M, Camera
from ui.scene.render.mesh import (
    COLOUR,
    DISTANCE,
    FACE,
    GIRTH,
    KIND,
    LAYER,
    LAYER_M,
    PROP,
    REACH,
    SINGLE,
    STRIP,
    UNDER,
    Layer,
    Mesh,
)
from ui.scene.render.occlusion import hidden
from ui.scene.render.sky import HAZE

# Ways to draw a shape, beyond the mesh's own FACE, STRIP and PROP.
HAIRLINE, OUTLINE, CLIPPED, TRIANGLES, LINE = range(3, 8)

HAZE_DEPTH_M = 620.0
FADING_SHARE = 0.3  # a shape fades over this share of its reach
FAINTEST = 0.06
TALL_PX = 24  # a taller shape is filled as two triangles, whose rows cost pygame far less
SMOOTH_PX = 3.0  # strips wider than this are filled with no smoothing, road paint apart

Guest = tuple[float, Callable[[], object]]  # a distance along the road, and what to draw there
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def paint(
    surface: pygame.Surface,
    camera: Camera,
    mesh: Mesh,
    crests_m: Floats,
    far_m: float,
    now: Sample,
    guests: Sequence[Guest] = (),
) -> None:
    """Everything beyond a crest is painted before the ground that leads up to it."""
    chosen, view = _in_view(camera, mesh, crests_m, far_m)
    traits = mesh.traits.take(chosen, axis=1)
    ahead_m = traits[DISTANCE] - camera.distance_m
    kinds = traits[KIND].astype(np.intp)
    _trim(camera, view, kinds)

    scale = camera.focal_px / np.maximum(view[2], NEAR_M)
    x, y = camera.centre_x + view[0] * scale, camera.centre_y - view[1] * scale
    top, bottom = y.min(axis=0), y.max(axis=0)
    ahead_of_eye = view[2].min(axis=0) >= NEAR_M
    strength = ((1 - ahead_m / traits[REACH]) / FADING_SHARE).clip(0, 1)
    # Ground within one row of pixels is covered by its neighbours.
    strength[(traits[LAYER] <= Layer.ROAD) & (np.floor(top) == np.floor(bottom))] = 0
    stands = np.flatnonzero((traits[LAYER] == Layer.STANDING) & ahead_of_eye)
    margin_px = traits[GIRTH, stands] * scale[0, stands] / 2
    outlines = x.take(stands, axis=1), y.take(stands, axis=1), margin_px
    strength[stands[hidden(*outlines, kinds[stands] == FACE, camera.width)]] = 0
    # pygame walks through every row of a polygon, on the surface or not.
    oversized = np.maximum(-top, bottom - camera.bottom) > 2 * camera.height
    kinds[(oversized | ~ahead_of_eye) & (kinds != PROP)] = CLIPPED

    extra = np.zeros((2, len(kinds)), SINGLE)
    strips = np.flatnonzero((kinds == STRIP) & (strength > FAINTEST))
    x[:, strips], y[:, strips], extra[:, strips], kinds[strips], cover = _smooth_edges(
        x.take(strips, axis=1),
        y.take(strips, axis=1),
        traits[GIRTH, strips] * scale[:2].take(strips, axis=1),
        traits[LAYER, strips] == Layer.PAINT,
        traits[LAYER, strips] == Layer.PAVING,
    )
    strength[strips] *= cover
    kinds[(kinds == FACE) & (bottom - top > TALL_PX)] = TRIANGLES

    haze = haze_at(view[2].sum(axis=0) / 4, far_m)
    colours = traits[UNDER] + (traits[COLOUR] - traits[UNDER]) * strength
    colours += (np.array(HAZE, SINGLE)[:, None] - colours) * haze
    props = kinds == PROP
    extra[0, props], extra[1, props] = scale[0, props], haze[props]

    order = np.flatnonzero(strength > FAINTEST)
    # Read as they are drawn: thousands of numbers made at once are slow to make and to free.
    whole_numbers = np.array([kinds, _pixel_values(surface, colours)]).take(order, axis=1)
    places = np.concatenate([x, y, extra]).take(order, axis=1)
    shapes = zip(*(row.data for row in (*whole_numbers, order, *places)), strict=True)

    def draw(count: int | None) -> None:
        polygon, aaline = pygame.draw.polygon, pygame.draw.aaline
        for kind, colour, n, x0, x1, x2, x3, y0, y1, y2, y3, u, v in islice(shapes, count):
            if kind == FACE:
                polygon(surface, colour, ((x0, y0), (x1, y1), (x2, y2), (x3, y3)))
            elif kind == TRIANGLES:
                polygon(surface, colour, ((x0, y0), (x1, y1), (x2, y2)))
                polygon(surface, colour, ((x0, y0), (x2, y2), (x3, y3)))
            elif kind == HAIRLINE:
                aaline(surface, colour, (x0, y0), (x1, y1))
            elif kind == LINE:
                pygame.draw.line(surface, colour, (x0, y0), (x1, y1))
            elif kind == PROP:
                mesh.props[chosen[n]].draw(surface, x0, y0, u, v, now)
            elif kind == CLIPPED:
                if len(corners := clipped(camera, view[:, :, n].T.tolist())) > 2:
                    polygon(surface, colour, corners)
            else:
                aaline(surface, colour, (x0, y0), (x1, y1))
                aaline(surface, colour, (x3, y3), (x2, y2))
                if kind == STRIP:
                    near = (x3 + 0.5 - u, y3 + 0.5 - v), (x0 + 0.5 + u, y0 + 0.5 + v)
                    far = (x1 + 0.5 + u, y1 + 0.5 + v), (x2 + 0.5 - u, y2 + 0.5 - v)
                    polygon(surface, colour, near + far)

    if guests:
        guests = sorted(guests, key=lambda guest: -guest[0])
        turns = _turns(crests_m, traits[LAYER, order], traits[DISTANCE, order])
        theirs = _turns(crests_m, Layer.STANDING, np.array([guest[0] for guest in guests]))
        batches = pairwise([0, *turns.searchsorted(theirs).tolist()])
        for (start, end), (_, draw_guest) in zip(batches, guests, strict=True):
            draw(end - start)
            draw_guest()
    draw(None)


def _turns(crests_m: Floats, layers: Floats | int, distance_m: Floats) -> Floats:
    """Numbers that rise in painting order: by hill, then layer, then from far to near."""
    hills = crests_m.searchsorted(distance_m)
    turns: Floats = (layers - hills * (len(Layer) + 1)) * LAYER_M - distance_m
    return turns


def _pixel_values(surface: pygame.Surface, colours: Floats) -> Indices:
    """Colours in the surface's own format, which pygame takes with no conversion."""
    channels = colours.astype(np.intp) >> np.array(surface.get_losses()[:3])[:, None]
    packed: Indices = (channels << np.array(surface.get_shifts()[:3])[:, None]).sum(axis=0)
    return packed | surface.get_masks()[3]


def haze_at(depth_m: Floats, far_m: float) -> Floats:
    """The share of a colour lost to haze. All of it is lost where the drawn world ends."""
    depth_m = depth_m.clip(0, far_m)
    clear: Floats = np.exp(depth_m / -HAZE_DEPTH_M) * (1 - np.square((depth_m / far_m) ** 2))
    return 1 - clear


def _in_view(camera: Camera, mesh: Mesh, crests_m: Floats, far_m: float) -> tuple[Indices, Floats]:
    """The shapes that may show, in painting order, and their corners as right, up and depth."""
    ahead_m = mesh.traits[DISTANCE] - camera.distance_m
    eye = (camera.eye - mesh.origin).astype(SINGLE)
    facing = np.einsum("in,i->n", mesh.normals, eye) >= mesh.planes
    chosen = np.flatnonzero(facing & (ahead_m < np.minimum(mesh.traits[REACH], far_m)))
    if len(crests_m):
        hills = crests_m.searchsorted(mesh.traits[DISTANCE].take(chosen))
        chosen = chosen[np.argsort(-hills, kind="stable")]
    offsets = mesh.corners.take(chosen, axis=2) - eye[:, None, None]
    # Not a matrix product, which may wake a pool of BLAS threads.
    view: Floats = np.einsum("ij,jkn->ikn", camera.axes.astype(SINGLE), offsets)
    right, up, depth = view
    sides = camera.centre_x, camera.centre_y, camera.bottom - camera.centre_y
    across, above, below = (depth * (side / camera.focal_px) for side in sides)
    shows, outside_m = depth.max(axis=0) > NEAR_M, mesh.traits[GIRTH].take(chosen) / -2
    for inside_m in (across - right, across + right, above - up, below + up):
        shows &= inside_m.max(axis=0) > outside_m
    return chosen[shows], view.compress(shows, axis=2)


def _trim(camera: Camera, view: Floats, kinds: Indices) -> None:
    """Shorten shapes that run past the eye to the part that shows, so that they stay quads."""
    near = np.flatnonzero((view[2].min(axis=0) < 12) & (kinds != PROP))
    part = view.take(near, axis=2)
    margin = 1.1 / camera.focal_px
    across, above = camera.centre_x * margin, camera.centre_y * margin
    below = (camera.bottom - camera.centre_y) * margin
    sides = np.array([(1, 0, across), (-1, 0, across), (0, -1, above), (0, 1, below)])
    inside = np.einsum("ij,jkn->ikn", sides.astype(SINGLE), part)
    start, end = np.maximum(inside[:, 0], inside[:, 3]), np.maximum(inside[:, 1], inside[:, 2])
    crossing = start / np.where(start == end, 1, start - end)
    enters = np.where((start < 0) & (end > 0), crossing, 0).max(axis=0)
    leaves = np.where((end < 0) & (start > 0), crossing, 1).min(axis=0)
    first, last = part[:, (0, 0, 3, 3)], part[:, (1, 1, 2, 2)]
    view[:, :, near] = first + (last - first) * np.array([enters, leaves, leaves, enters])


def _smooth_edges(
    x: Floats, y: Floats, girth_px: Floats, is_paint: Mask, is_faint: Mask
) -> tuple[Floats, Floats, Floats, Indices, Floats]:
    """Place each strip's two antialiased edge lines, so that it has its true width.

    Returns their ends, the step from an edge to the fill between them, the way to draw the strip,
    and the share of a pixel that it covers if it is thinner than one.
    """
    corners = np.array([x, y])
    one, other = corners[:, :2], corners[:, :1:-1]
    middle, half = (one + other) / 2 - 0.5, (other - one) / 2  # lines go by pixel centres
    run = middle[:, 1] - middle[:, 0]
    length = np.maximum(np.hypot(*run), 1e-6)
    normal = np.array([-run[1], run[0]]) / length
    normal *= np.where((half.sum(axis=1) * normal).sum(axis=0) < 0, -1, 1)
    half += normal[:, None] * girth_px / 2
    width = 2 * np.abs((half * normal[:, None]).sum(axis=0))
    widest, mean = width.max(axis=0), width.sum(axis=0) / 2
    broad = (mean > 2.5 * SMOOTH_PX) & ~is_paint  # narrowed, these would show seams
    half *= np.maximum((1 - 1 / np.maximum(width, 1)) * (widest > 1.25), broad)
    edges = np.concatenate([middle - half, (middle + half)[:, ::-1]], axis=1)
    kinds = np.where(widest > 2.2, STRIP, np.where(widest > 1.25, OUTLINE, HAIRLINE))
    # Smoothing costs far more a pixel than filling, and a wide or faint strip can do without.
    plain = (mean > SMOOTH_PX) & ~is_paint | is_faint
    kinds[plain] = FACE
    kinds[is_faint & (widest <= 1.25)] = LINE
    edges += 0.5 * plain
    cover = np.minimum(mean, 1) * np.minimum(length, 1)
    return edges[0], edges[1], normal * 0.4, kinds, cover


def clipped(camera: Camera, corners: list[list[float]]) -> list[tuple[float, float]]:
    """Cut a polygon to the near plane and the picture's top and bottom, and project it."""
    focal = camera.focal_px
    above, below = (camera.centre_y + 2) / focal, (camera.bottom - camera.centre_y + 2) / focal
    for per_up, per_depth, least in ((0, 1, NEAR_M), (-1, above, 0), (1, below, 0)):
        inside = [up * per_up + depth * per_depth - least for _, up, depth in corners]
        kept = []
        for n, corner in enumerate(corners):
            if (inside[n] < 0) != (inside[n - 1] < 0):
                share = inside[n] / (inside[n] - inside[n - 1])
                kept.append(
                    [a + (b - a) * share for a, b in zip(corner, corners[n - 1], strict=True)]
                )
            if inside[n] >= 0:
                kept.append(corner)
        corners = kept
    return [
        (camera.centre_x + right * focal / depth, camera.centre_y - up * focal / depth)
        for right, up, depth in corners
    ]
