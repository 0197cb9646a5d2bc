"""A colour for each centre: neighbours differ, and a site keeps its colour where it can."""

import numpy as np
from scipy import sparse

from solver.analysis.snapshot import Snapshot, all_periods, snapshot
from solver.arrays import Floats, Ints
from solver.plan import Plan
from solver.problem import Problem
from solver.region.neighbours import neighbours
from solver.region.region import Region

# Paul Tol's "muted" scheme, which stays distinct with the common kinds of colour blindness.
PALETTE = ("#cc6677", "#332288", "#ddcc77", "#117733", "#88ccee", "#882255", "#44aa99", "#999933", "#aa4499")
# Tints of them, light enough to carry borders and labels, and nudged to stay as distinct.
FILLS = ("#f2abb2", "#9992db", "#ebebc7", "#90ca8d", "#a9ddfc", "#ca89a1", "#bfdfd8", "#bdd37b", "#dbadd4")
# Light to dark in one hue, so that each scale reads in greyscale too. Edges are shares of a unit.
MOVER_FILLS = ("#f4f4f1", "#fbd9bd", "#f4a56f", "#d9692f", "#93380f")
MOVER_EDGES = (0.005, 0.1, 0.25, 0.5)
SHADE_FILLS = ("#f1eef6", "#cfcbe6", "#a39fcf", "#7a6cb4", "#4f2f8f")
CATCHMENT_FILLS = ("#c6e7ec", "#8ccad4", "#4da5b3", "#157585")
CATCHMENT_EDGES = (0.1, 0.25, 0.5)

_UNITS_IN_A_BLOCK = 2
# Registrations send a few of each unit's people to dozens of practices, which cannot all differ in colour.
_SLIGHT_SHARE = 0.2


def centre_colours(problem: Problem, plan: Plan) -> list[Ints]:
    """For each period, each centre's place in the palette.

    A site's first choice depends on the region alone, so that it is the same in every plan and
    in every browser. From today on, the centres that stay open choose first.
    """
    wanted, colours = _first_choices(problem.region), []
    stayed = np.zeros(problem.size, dtype=bool)
    for period in all_periods(problem):
        state = snapshot(problem, plan, period)
        order = np.argsort(~stayed[state.centres], kind="stable")
        colours.append(_colour(_meetings(state), wanted[state.centres], order))
        wanted[state.centres], stayed[state.centres] = colours[-1], True
    return colours[-len(problem.periods) :]


def own_colours(state: Snapshot) -> Ints:
    """The same for a period taken alone, such as today's system."""
    wanted = _first_choices(state.problem.region)[state.centres]
    return _colour(_meetings(state), wanted, np.arange(len(wanted)))


def mover_classes(moved_share: Floats) -> Ints:
    """Each unit's place in MOVER_FILLS. A share on an edge belongs below it, despite solvers' rounding."""
    return np.searchsorted(MOVER_EDGES, moved_share.round(6))


def _first_choices(region: Region) -> Ints:
    """A pattern of small blocks, so that a centre which moves next door often keeps its colour."""
    strips = max(round(np.sqrt(len(region) / _UNITS_IN_A_BLOCK)), 1)
    choices = np.zeros(len(region), dtype=np.int64)
    for column, strip in enumerate(np.array_split(np.argsort(region.lon, kind="stable"), strips)):
        rows = np.arange(len(strip)) // _UNITS_IN_A_BLOCK
        choices[strip[np.argsort(region.lat[strip], kind="stable")]] = (rows + 3 * column) % len(PALETTE)
    return choices


def _meetings(state: Snapshot) -> sparse.csr_array:
    """How much each two districts touch: along their borders, and inside split units."""
    size, lived_in = len(state.people), np.flatnonzero(state.main_centre >= 0)
    main = sparse.csr_array((np.ones(len(lived_in)), (lived_in, state.main_centre[lived_in])), (size, size))
    near = neighbours(state.problem.region).astype(float)
    shares = state.matrix.multiply(state.matrix >= _SLIGHT_SHARE)
    meetings = main.T @ near @ main + shares.T @ shares
    return meetings.tocsr()[state.centres][:, state.centres]


def _colour(meetings: sparse.csr_array, wanted: Ints, order: Ints) -> Ints:
    colours = np.full(len(wanted), -1)

    def clashes(centre: int) -> np.ndarray:
        row = slice(meetings.indptr[centre], meetings.indptr[centre + 1])
        return np.bincount(colours[meetings.indices[row]] + 1, meetings.data[row], len(PALETTE) + 1)[1:]

    for centre in order:
        if not clashes(centre)[wanted[centre]]:
            colours[centre] = wanted[centre]
    for centre in np.flatnonzero(colours < 0).tolist():
        colours[centre] = (np.roll(clashes(centre), -wanted[centre]).argmin() + wanted[centre]) % len(PALETTE)
    return colours
