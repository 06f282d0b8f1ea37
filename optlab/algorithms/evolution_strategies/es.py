from typing import NamedTuple

import numpy as np

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.algorithms.evolution_strategies.variation import RECOMBINATIONS, mutate_steps, recombine, rotate
from optlab.core.arrays import Array, Indices
from optlab.core.errors import OptlabError
from optlab.core.marks import Layer
from optlab.core.parameters import choice, param
from optlab.core.population import Population
from optlab.core.search import Search, Steps
from optlab.core.sketch import Sketch

STEP_SIZES = Layer("step sizes σ", "green")
CHILDREN = Layer("children", "orange", size=0.65)
RECOMBINATION = Layer("recombination", "pink", "ring", size=1.5, dashed=True)
MUTATION = Layer("mutation", "red", size=1.3)
_MOST_ELLIPSES = 5
_ANGLE_STEP = 0.0873  # β, five degrees


class Brood(NamedTuple):
    """A generation's children before evaluation, and where they came from; a row per child."""

    points: Array
    sigma: Array
    angles: Array
    parents: Indices
    mates: Indices
    recombined: Array


@ALGORITHMS.register
class EvolutionStrategy(Algorithm):
    name = "es"
    title = "Evolution strategy (ES)"
    family = "Evolution strategies"
    about = (
        "Each individual carries its own step sizes, drawn as an ellipse. A child mixes its parents, changes "
        "the step sizes at random and then takes a random step of that size; the best μ survive. Nothing "
        "tunes the step sizes: good ones survive because the points they made survive. Equality constraints "
        "defeat it, since it can hardly move along their thin band.\n\n"
        "Four results in the 2011 paper lie below the true optima of their problems. They are not "
        "improvements: all four points are infeasible."
    )
    citation = (
        "H.-P. Schwefel (1981), Numerical optimization of computer models; "
        "settings of Ortiz, Velásquez and Jaramillo (2011)."
    )
    cast = "parents"
    default_handler = "hoffmeister-sprave"
    classroom = {"population": 5, "children": 30}
    classroom_budget = 1505

    population: int = param(
        50, 1, 100_000, slider=(1, 100), main=True, label="Parents, μ", help="More is slower but surer."
    )
    children: int = param(
        500,
        1,
        100_000,
        slider=(1, 500),
        main=True,
        label="Children, λ",
        help="More make selection harsher and each generation dearer.",
    )
    selection: str = choice(
        "plus",
        {"plus": "Plus: parents and children", "comma": "Comma: children only"},
        main=True,
        label="Survivors come from",
        help="Comma forgets even the best parent, and with it step sizes that were only lucky.",
    )
    rotation: bool = param(
        False, main=True, label="Rotation", help="Lets the ellipses turn to follow a slanting valley."
    )
    recombination: str = choice(
        "global-discrete",
        RECOMBINATIONS,
        label="Recombination of points",
        help="Discrete copies each coordinate from one parent; the others land between the parents.",
    )
    step_recombination: str = choice(
        "global-intermediate",
        RECOMBINATIONS,
        label="Recombination of step sizes",
        help="Also of the angles. Midpoints smooth out their random changes.",
    )
    units: str = choice(
        "box",
        {"box": "Shares of the box", "raw": "The problem's own units"},
        label="Step sizes are in",
        help="Shares suit any problem; the paper's raw value suits only a box a few units wide.",
    )
    sigma: float = param(
        0.3,
        1e-12,
        1,
        slider=(1e-3, 1),
        log=True,
        when={"units": ("box",)},
        label="First step size, σ",
        help="As a share of each side of the box. Higher explores more at first.",
    )
    raw_sigma: float = param(
        3.0,
        1e-100,
        1e100,
        slider=(1e-3, 1e3),
        log=True,
        when={"units": ("raw",)},
        label="First step size in raw units, σ",
        help="Higher explores more at first.",
    )
    learning_rate: float = param(
        1.0,
        0,
        10,
        slider=(0, 3),
        label="Learning rate, factor on τ",
        help="Higher changes step sizes faster; 0 never.",
    )

    def check(self) -> None:
        if self.selection == "comma" and self.children < self.population:
            raise OptlabError(
                f"es: comma selection needs at least as many children ({self.children}) as the population "
                f"({self.population})."
            )

    def run(self, search: Search) -> Steps:
        sketch, dim = search.sketch, search.dim
        unit, first = (search.width, self.sigma) if self.units == "box" else (np.ones(dim), self.raw_sigma)
        # Where the box clips every step, selection no longer holds a step size back.
        largest = np.maximum(1.0 if self.units == "box" else search.width, first)
        members = search.evaluate(search.uniform(self.population))
        sigma = np.full_like(members.x, first)
        angles = search.rng.uniform(-np.pi, np.pi, (len(members), dim * (dim - 1) // 2 * self.rotation))
        if sketch:
            sketch.say(f"{len(members)} parents start at random places, all with the same step sizes.")
        while True:
            if sketch:
                _draw_step_sizes(sketch, members.x, sigma, angles, unit)
            yield members
            brood = self._breed(members.x, sigma, angles, unit, largest, search.rng)
            children = search.evaluate(brood.points)
            # Children come first, and so win ties.
            pool = Population.join(children, members) if self.selection == "plus" else children
            kept = search.handler.rank(pool)[: self.population]
            if sketch:
                self._narrate(sketch, brood, members.x, children.x, kept)
            members = pool[kept]
            sigma = np.concatenate([brood.sigma, sigma])[kept]
            angles = np.concatenate([brood.angles, angles])[kept]

    def _breed(
        self, x: Array, sigma: Array, angles: Array, unit: Array, largest: Array, rng: np.random.Generator
    ) -> Brood:
        parents, mates = rng.integers(len(x), size=(2, self.children))
        recombined, used = recombine(self.recombination, x, parents, mates, rng)
        sigma, _ = recombine(self.step_recombination, sigma, parents, mates, rng)
        angles, _ = recombine(self.step_recombination, angles, parents, mates, rng)
        sigma = np.minimum(mutate_steps(sigma, self.learning_rate, rng), largest)
        steps = sigma * rng.standard_normal(sigma.shape)
        if self.rotation:
            angles = (angles + _ANGLE_STEP * rng.standard_normal(angles.shape) + np.pi) % (2 * np.pi) - np.pi
            steps = rotate(steps, angles)
        return Brood(recombined + unit * steps, sigma, angles, parents, used, recombined)

    def _narrate(self, sketch: Sketch, brood: Brood, old: Array, children: Array, kept: Indices) -> None:
        newcomers = kept[kept < self.children]
        child = newcomers[0] if newcomers.size else 0
        family = old[np.unique([brood.parents[child], *brood.mates[child, :2]])]
        rows = np.minimum(kept, self.children - 1)
        sketch.parents(old[np.c_[brood.parents, brood.mates[:, :2]][rows].T], kept < self.children)
        sketch.points(CHILDREN, children)
        sketch.points(RECOMBINATION, family)
        sketch.segments(RECOMBINATION, family, brood.recombined[child])
        sketch.arrows(MUTATION, brood.recombined[child], children[child])
        if not newcomers.size:
            sketch.say(f"None of the {len(children)} children beats a parent, so all {len(old)} stay.")
        elif self.selection == "plus":
            sketch.say(
                f"{len(children)} children compete with their parents and take {newcomers.size} of the "
                f"{len(old)} places, bringing their step sizes along."
            )
        else:
            sketch.say(f"The best {len(old)} of {len(children)} children replace all the parents.")


def _draw_step_sizes(sketch: Sketch, x: Array, sigma: Array, angles: Array, unit: Array) -> None:
    sketch.series("step size σ", float((sigma * unit).mean()))
    x, sigma, angles = x[:_MOST_ELLIPSES], sigma[:_MOST_ELLIPSES], angles[:_MOST_ELLIPSES]
    if not angles.size:
        sketch.ellipses(STEP_SIZES, x, sigma * unit)
        return
    count, dim = x.shape
    half_axes = (sigma[:, :, None] * np.eye(dim)).reshape(-1, dim)
    turned = (rotate(half_axes, angles.repeat(dim, axis=0)) * unit).reshape(count, dim, dim)
    sketch.ellipses(STEP_SIZES, x, turned.transpose(0, 2, 1) @ turned)
