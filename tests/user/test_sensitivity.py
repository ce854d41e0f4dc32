"""The plankton models' special points, against closed forms, mpmath and SciPy."""

from functools import cache

import mpmath
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from support import derivative

from ecostab import InputError, SpecificModel, continue_branch
from ecostab.dynamics.along import Place
from ecostab.dynamics.cycles import cycle_around
from ecostab.dynamics.homoclinic import homoclinic_points
from ecostab.stability.spectrum import classify
from ecostab.studies.intro import model as examples
from ecostab.studies.sensitivity import model as plankton
from ecostab.studies.sensitivity.cycles import fates, lyapunov_coefficient
from ecostab.studies.sensitivity.exact import ExactCurve
from ecostab.studies.sensitivity.experiments import algae_alone, chain_disagreement, coexistence


@cache
def lake():
    return coexistence("RMS", plankton.rosenzweig_macarthur_scheffer())


def flow(state, fish):
    """Eq 10 with Table 1."""
    algae, grazers = state
    grazing = 0.4 * grazers * algae / (algae + 0.6)
    return np.array(
        [
            0.5 * algae * (1 - algae / 10) - grazing + 0.01 * (10 - algae),
            0.6 * grazing - 0.15 * grazers - fish * grazers**2 / (grazers**2 + 0.25),
        ]
    )


def steady(algae):
    """The fixed point with this many algae, and the F at which it is one."""
    state = np.array([algae, (0.5 * algae + 0.1) * (1 - algae / 10) * (algae + 0.6) / algae / 0.4])
    without, per_fish = flow(state, 0)[1], flow(state, 0)[1] - flow(state, 1)[1]
    return state, without / per_fish


def splitting(algae, centre_range):
    """How far the saddle's outgoing orbit misses its incoming one, on a line through the focus.

    This shares nothing with the library's test of fates: SciPy runs one of the two backward.
    """
    saddle, fish = steady(algae)
    centre = brentq(lambda x: steady(x)[1] - fish, *centre_range)
    rates, modes = map(np.real, np.linalg.eig(derivative(lambda state: flow(state, fish), saddle)))

    def crossing(mode, direction):
        def section(_, state):
            return state[0] - centre

        section.terminal, section.direction = True, direction  # algae rise, below the focus
        start = saddle - 1e-7 * np.sign(mode[0]) * mode
        run = solve_ivp(
            lambda _, state: flow(state, fish),
            (0, direction * 5000),
            start,
            "LSODA",
            events=section,
            rtol=1e-11,
            atol=1e-13,
        )
        return run.y_events[0][0, 1]

    return crossing(modes[:, rates.argmax()], 1) - crossing(modes[:, rates.argmin()], -1)


def test_both_homoclinic_points_are_those_of_scipy():
    low, high = homoclinic_points(lake().model, lake().branch)
    for found, saddles in ((low, (9.45, 9.53)), (high, (5.65, 5.75))):
        algae = brentq(splitting, *saddles, args=((1, 5.45),), xtol=1e-9)
        assert found.value == pytest.approx(steady(algae)[1], abs=1e-7)
        assert found.loop[[0, -1]] == pytest.approx(np.array([steady(algae)[0]] * 2), rel=2e-3)
        assert np.ptp(found.loop[:, 0]) > 0.5
    values = low.value + np.array([-1e-5, 1e-5]), high.value + np.array([1e-5, -1e-5])
    assert list(lake().cycles(np.concatenate(values))) == [values[0][0], values[1][0]]
    assert all(map(all, fates(lake(), [low, high])))


def test_between_the_loops_every_start_ends_in_turbid_water():
    starts = np.random.default_rng(1).uniform(0.01, 10, (50, 2))
    for fish in (0.0786, 0.16, 0.24):
        turbid = lake().at(fish)[-1]
        ends = turbid.model.trajectory(starts, [0, 20_000])[-1]
        assert ends == pytest.approx(np.tile(turbid.state, (50, 1)), rel=1e-6)


def test_a_saddle_between_two_basins_has_no_loop_and_other_dimensions_are_refused():
    rivals = examples.competition(a1=1.5, a2=1.5)
    assert homoclinic_points(rivals, continue_branch(rivals, [0.4, 0.4], "k1", (0.5, 2))) == []
    logistic = examples.logistic()
    with pytest.raises(InputError, match="two variables, not 1"):
        homoclinic_points(logistic, continue_branch(logistic, [3], "k", (1, 5)))


def test_the_folds_and_hopf_points_of_the_lake_are_those_of_mpmath():
    def trace(algae, variables):
        state, fish = steady(algae)
        return np.diag(derivative(lambda x: flow(x, fish), state))[:variables].sum()

    def slope(algae):
        return mpmath.diff(lambda x: steady(x)[1], algae)

    folds = [float(steady(mpmath.findroot(slope, guess))[1]) for guess in (9.6, 5.4)]
    assert [fold.value for fold in lake().bifurcations("fold")] == pytest.approx(folds, abs=1e-9)
    # With proportional fish the zooplankton's own entry is zero, and the algae's is the trace.
    for found, variables in (
        (lake().bifurcations("hopf"), 2),
        (lake().stability_changes("RMS(RM)"), 1),
    ):
        expected = steady(brentq(trace, 3, 5.4, args=(variables,)))[1]
        assert [place.value for place in found] == pytest.approx([expected], abs=1e-9)


def test_counterparts_are_made_on_all_three_branches():
    clear, middle, turbid = lake().at(0.15)
    assert clear.state[0] < middle.state[0] < turbid.state[0]
    for place in (clear, middle, turbid):
        assert flow(place.state, 0.15) == pytest.approx([0, 0], abs=1e-12)
        # The inflow alone damps RMS(LV): its trace is −lK/A.
        assert lake().spectrum("RMS(LV)", place).sum() == pytest.approx(-0.1 / place.state[0])
    assert lake().spectrum("RMS", middle)[0].real > 0
    assert chain_disagreement(lake(), "RMS(LVV)", 5) < 1e-12
    for end in lake().branch.values[[0, -1]]:
        assert [place.value for place in lake().at(end)] == [end]
    assert lake().at(0.4) == []


def test_enrichment_has_its_closed_forms():
    lvv = coexistence("LVV", plankton.lotka_volterra_verhulst())
    rm = coexistence("RM", plankton.rosenzweig_macarthur())
    for gradient, algae in ((lvv, 0.625), (rm, 1)):
        for branch in (gradient, algae_alone(gradient.name, gradient.model)):
            (invasion,) = branch.bifurcations("transcritical")
            assert invasion.value == pytest.approx(algae / 0.98, abs=1e-9)
    assert rm.bifurcations("hopf")[0].value == pytest.approx(2.6 / 0.98, abs=1e-9)
    crowding = np.roots([1, 4 * 0.15, -4 * 0.15 * 0.49]).max()  # rA/K where τ² = 4Δ
    assert lvv.spiral_changes("LVV")[0].value == pytest.approx(0.5 * 0.625 / crowding)
    assert np.abs(rm.spectra["RM(LV)"][1:].real).max() < 1e-12


@pytest.mark.parametrize("growth", [-0.1, 1e-3, 0.25])
def test_the_cycle_of_the_hopf_normal_form(growth):
    radial = "(p - (x - 1)**2 - (y - 1)**2)"
    model = SpecificModel(
        {"x": {"a": f"{radial}*(x - 1) - 2*(y - 1)"}, "y": {"a": f"{radial}*(y - 1) + 2*(x - 1)"}},
        {},
        {"p": growth},
    )
    cycle = cycle_around(model, np.ones(2))
    assert (cycle is None) == (growth < 0)
    if cycle:
        assert cycle.period == pytest.approx(np.pi, rel=1e-4)
        assert np.hypot(*(cycle.path - 1).T) == pytest.approx(np.sqrt(growth), rel=1e-4)


@pytest.mark.parametrize("cubic", [-0.7, 0.3])
def test_the_lyapunov_coefficient_of_a_disguised_normal_form(cubic):
    # In u and v the radius grows by cubic × r³, and v differs from y only at second order.
    u, v = "(x - 1)", "(y - 1 + 0.8*(x - 1)**2)"
    radial = f"{cubic}*({u}**2 + {v}**2)"
    du, dv = f"({radial}*{u} - 2*{v})", f"({radial}*{v} + 2*{u})"
    model = SpecificModel({"x": {"a": du}, "y": {"a": f"{dv} - 1.6*{u}*{du}"}}, {})
    assert lyapunov_coefficient(Place(0, model, np.ones(2))) == pytest.approx(cubic)


def test_the_lyapunov_coefficient_predicts_the_size_of_a_young_cycle():
    (hopf,) = lake().exact.hopf_points("RMS")
    young = lake().exact.at(hopf.value - 1e-5)[0]
    radius = np.ptp(cycle_around(young.model, young.state).path[:, 0]) / 2
    growth = lake().spectrum("RMS", young)[0].real
    assert lyapunov_coefficient(hopf) == pytest.approx(-growth / radius**2, rel=0.03)


@pytest.mark.parametrize(
    ("changes", "folds", "hopf_points"),
    [({"K": 2}, 0, 0), ({"K": 20}, 2, 0), ({"l": 0.1}, 2, 2), ({"a": 0.01, "l": 0}, 4, 0)],
)
def test_algebra_counts_what_a_dense_scan_of_the_printed_model_does(changes, folds, hopf_points):
    curve = ExactCurve("RMS", plankton.rosenzweig_macarthur_scheffer(**changes))
    a, loss, capacity = (curve.model.parameters[name] for name in "alK")
    algae = np.linspace(a * 0.15 / 0.09, capacity, 200_000)[1:-1]
    grazers = (0.5 * algae / capacity + loss) * (capacity - algae) * (algae + a) / (0.4 * algae)
    net = 0.24 * algae / (algae + a) - 0.15
    fish = net * (grazers + 0.25 / grazers)
    trace = 0.5 * (1 - 2 * algae / capacity) - 0.4 * grazers * a / (algae + a) ** 2 - loss
    trace += net - 2 * fish * grazers * 0.25 / (grazers**2 + 0.25) ** 2  # Eqs 9 and 11
    rising = np.diff(fish) > 0
    turns, births = fish[1:-1][np.diff(rising)], fish[1:][np.diff(trace > 0) & rising]
    assert (len(turns), len(births)) == (folds, hopf_points)
    assert [p.value for p in curve.folds("RMS")] == pytest.approx(turns, rel=1e-3)
    assert [p.value for p in curve.hopf_points("RMS")] == pytest.approx(births, rel=1e-3)


def test_algebra_and_eigenvalues_give_the_same_kinds_and_the_same_branch():
    assert lake().agrees
    for name in lake().names:
        for place, eigenvalues in zip(lake().places, lake().spectra[name], strict=True):
            assert classify(eigenvalues) in (lake().exact.kind(name, place), "marginal")
    branch = lake().exact.branch(lake().end)
    assert np.abs(flow(branch.states.T, branch.values)).max() < 1e-12
    assert list(branch.bifurcations["kind"]) == list(lake().branch.bifurcations["kind"])
