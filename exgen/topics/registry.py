"""The exercise types. Each is imported when first used, so that marking loads only what it needs."""

from __future__ import annotations

from importlib import import_module

from exgen.errors import InputError, suggest
from exgen.questions.exercise import Exercise

TYPES = {
    "optimum": "simplex.optimum.Optimum",
    "simplex": "simplex.primal_simplex.Simplex",
    "basis": "bases.basic_solutions.Bases",
    "dual": "duality.dual.Dual",
    "slackness": "duality.slackness.Slackness",
    "vertices": "geometry.vertices.Vertices",
    "graphical": "geometry.graphical.Graphical",
    "forms": "bases.standard_forms.Forms",
    "two-phase": "simplex.two_phase.TwoPhase",
    "big-m": "simplex.big_m.BigMethod",
    "dual-simplex": "simplex.dual_simplex.DualSimplex",
    "revised": "simplex.revised.Revised",
    "sensitivity": "sensitivity.sensitivity.Sensitivity",
    "recover": "sensitivity.recover.Recover",
    "bound": "duality.weak_duality.Bound",
    "status": "duality.four_cases.Status",
    "cycling": "simplex.cycling.Cycling",
    "partition": "duality.strict_complementarity.Partition",
    "model": "modelling.model.Model",
    "network": "networks.network.Network",
    "game": "games.game.Game",
    "ellipsoid": "nonlinear.ellipsoid.Ellipsoid",
    "kkt": "nonlinear.kkt.Kkt",
    "open": "open_question.Open",
}


def exercise_type(name: str) -> type[Exercise]:
    if name not in TYPES:
        raise InputError(f'there is no exercise type "{name}"', suggest(name, TYPES))
    module, _, title = TYPES[name].rpartition(".")
    found: type[Exercise] = getattr(import_module(f"exgen.topics.{module}"), title)
    return found
