"""The three generalized models of Yeakel et al. (2011), with that paper's names."""

from functools import cache

from ecostab.generalized.processes import ProcessModel

# Table 1, without the parameters that are drawn.
_FIXED = {"s_x": 1, "d_x": 2, "f_y": 1, "m_y": 1, "k_z": 1}
_ALLOMETRIC = {"alpha_x": 1, "alpha_y": "r", "alpha_z": "r**2"}


def one_species() -> ProcessModel:
    """Eq 4."""
    return ProcessModel({"X": "S(X)"}, {"X": "D(X)"})


def predator_prey() -> ProcessModel:
    """Eqs 17 and 18."""
    gains, losses = {"X": "S(X)", "Y": "F(X, Y)"}, {"X": "D(X) + F(X, Y)", "Y": "M(Y)"}
    return ProcessModel(gains, losses).substitute(beta_x_d="beta")


def intraguild_predation() -> ProcessModel:
    """Eq 32, with the branching parameters of Eq 36."""
    return ProcessModel(
        gains={"X": "S(X)", "Y": "F(X, Y)", "Z": "K(X, Y, Z)"},
        losses={"X": "D(X) + (F(X, Y) + G(X, Y, Z))", "Y": "H(X, Y, Z) + M(Y)", "Z": "M(Z)"},
    ).substitute(beta_x_d="delta", beta_x_f="beta_x", beta_y_h="beta_y")


def shared_handling(*, printed_sign: bool = False) -> ProcessModel:
    """Intraguild predation with the assumptions behind Eq 39.

    Eq 33 as printed subtracts the term in g_x, which occurs nowhere else; `printed_sign` does too.
    """
    general = intraguild_predation()
    refined = general.refine(T="X + Y", K="K(T, Z)", G="X*K/T", H="Y*K/T")
    if not printed_sign:
        return refined
    relations = {
        f"{process}_{variable}".lower(): elasticity
        for process in "GHK"
        for variable, elasticity in refined.elasticities.loc[f"{process}(X, Y, Z)"].items()
    }
    return general.substitute(g_x="-g_x").substitute(**relations)


@cache
def sampled_omnivory(*, printed_sign: bool) -> ProcessModel:
    """The model of Fig 4."""
    return shared_handling(printed_sign=printed_sign).substitute(**_FIXED, **_ALLOMETRIC)
