"""The experiments of the chapter, by subject."""

from ecostab.stability.profile import midpoints

from .enrichment import basin_shares, contour, enrichment_grid
from .link_weights import LinkWeights
from .plane import (
    double_points,
    hopf_lines,
    lowest_stable_feeding,
    type_1_vertex,
    type_2_vertex,
    vertex,
)
from .sweeps import (
    agreement,
    at_peak,
    beside_uniform,
    check_memory,
    spectrum_gaps,
    stable_edge,
    sweep,
    type_1,
    type_2,
    type_2_by_basal,
    varied_closure,
)
from .trajectories import closure_fates, fates, stable_points, trials
