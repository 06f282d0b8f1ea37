import numpy as np

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.algorithms.gravitational.central_differences import downhill, lengths
from optlab.core.arrays import Array
from optlab.core.gradients import PROBE
from optlab.core.marks import Layer
from optlab.core.parameters import param
from optlab.core.population import Population
from optlab.core.search import Search, Steps
from optlab.core.sketch import Sketch

GRADIENT = Layer("gradient step, −η∇f", "red")
MOMENTUM = Layer("momentum, βv", "green")
SUM = Layer("their sum", "ink", size=1.3)
PROJECTION = Layer("projection onto the box", "grey", dashed=True)
_RISE, _FALL = 1.05, 0.7
#: A move shorter than this share of the box is none.
_AT_REST = 1e-9
#: Steps for which a handler may yet shift the landscape under a ball at rest.
_PATIENCE = 50
#: A ball this many boxes beyond an open bound is not coming back.
_GONE = 1e12


@ALGORITHMS.register
class GradientDescent(Algorithm):
    name = "gradient-descent"
    title = "Gradient descent with momentum"
    family = "Local search"
    about = (
        "A ball steps against the gradient, which is measured by probing each variable, and keeps a share β "
        "of its last move. Alone, the steps zigzag across a narrow valley; with momentum the zigzags cancel "
        "and the steps along it add up. A move out of the box ends at the nearest point inside. It finds "
        "only the well that it starts in, and under constraints it needs a smooth handler."
    )
    citation = "B. T. Polyak (1964), Some methods of speeding up the convergence of iteration methods."
    cast = "balls"
    glides = True
    open_space = True
    default_handler = "augmented-lagrangian"
    classroom_budget = 1000

    population: int = param(
        1, 1, 10_000, slider=(1, 30), main=True, label="Balls, n", help="More start in more wells."
    )
    rate: float = param(
        0.1,
        1e-12,
        1e12,
        slider=(0.001, 3),
        log=True,
        main=True,
        label="Learning rate, η",
        help="Higher is faster, until it overshoots.",
    )
    momentum: float = param(
        0.7, 0, 0.999, slider=(0, 0.99), main=True, label="Momentum, β", help="Higher rolls on for longer."
    )
    relative: bool = param(
        True,
        label="Fit the rate to the problem",
        help="The rate is then the first step's share of the box. Off, it multiplies the gradient as it is.",
    )
    adaptive: bool = param(
        True,
        main=True,
        label="Adapt the rate",
        help="η rises by 5% after a step downhill. After one uphill it falls by 30%, and the ball stops.",
    )

    def default_budget(self, dim: int) -> int:
        return 5000 * dim

    def run(self, search: Search) -> Steps:
        handler, sketch = search.handler, search.sketch
        x = search.uniform(self.population)  # apart from `balls.x`, in which integers are rounded
        balls, velocity = search.evaluate(x), np.zeros_like(x)
        first_eta = 0.0 if self.relative else self.rate
        eta, rested = np.full((len(x), 1), first_eta), 0
        if sketch:
            sketch.say(f"{'Each' if len(x) > 1 else 'The'} ball starts at rest.")
        while True:
            replaced = yield balls
            x[replaced], velocity[replaced] = balls.x[replaced], 0

            gradient = _gradient(balls, search)
            if self.relative:
                eta = self._fitted(eta, lengths(gradient)[:, None], x, search)
            kept, descent = self.momentum * velocity, -eta * gradient
            landing = search.evaluate.clipped(x + kept + descent)
            if sketch:
                _draw_step(sketch, x, kept, descent, landing)
                if self.adaptive:
                    sketch.series("learning rate η", float(np.median(eta)))
            velocity = landing - x

            resting = (np.abs(velocity) <= _AT_REST * search.width).all(axis=1)
            # Beyond an open bound, a ball that still rolls may roll for ever.
            beyond = _beyond(landing, search) / (search.width.max() or 1)
            search.findings.converged = False if (~resting & (beyond > 0)).any() else None
            if beyond.max() > _GONE:
                return "A ball rolled away: the rate is too high, or f falls without end."
            rested = rested + 1 if (resting & balls.feasible).all() else 0
            if rested > _PATIENCE * balls.constrained:
                return f"Came to rest after {search.evaluate.spent:,} evaluations."
            # Where the problem is undefined, or infeasible and flat, there is no slope to follow.
            lost = np.isinf(balls.violation) | (
                ~balls.feasible & ~gradient.any(axis=1) & (eta[:, 0] == first_eta)
            )
            if lost.any():
                landing[lost], velocity[lost], eta[lost] = search.uniform(lost.sum()), 0, first_eta
                sketch.jumped(lost)

            x, before, balls = landing, balls, search.evaluate(landing)
            if self.adaptive:
                uphill = handler.better(before, balls) & ~lost
                eta[handler.better(balls, before) & ~lost] *= _RISE
                eta[uphill] *= _FALL
                velocity[uphill] = 0

    def _fitted(self, eta: Array, steepness: Array, x: Array, search: Search) -> Array:
        """η from the first slope that a ball meets, lowered where a cliff would throw it across the box."""
        size = np.maximum(search.width.max(), _beyond(x, search)[:, None])
        first = np.where(steepness > 0, self.rate * size / steepness, 0)
        return np.fmin(np.where(eta == 0, first, eta), max(0.5, self.rate) * size / steepness)


def _beyond(x: Array, search: Search) -> Array:
    """How far each point is from the box, which it can leave where bounds are open."""
    return lengths(x - x.clip(search.lower, search.upper))


def _gradient(balls: Population, search: Search) -> Array:
    """Of f as the handler makes it feel, by central differences."""
    radius = np.maximum(PROBE * search.width, 1e-10 * np.abs(balls.x).max(axis=0))
    return np.nan_to_num(-downhill(search, balls, radius)[0] / (2 * radius))


def _draw_step(sketch: Sketch, x: Array, kept: Array, descent: Array, landing: Array) -> None:
    aim = x + kept + descent
    sketch.forces(x, {MOMENTUM: kept, GRADIENT: descent})
    sketch.arrows(SUM, x, aim)
    sketch.arrows(MOMENTUM, x, x + kept)
    sketch.arrows(GRADIENT, x + kept, aim)
    outside = (aim != landing).any(axis=1)
    sketch.arrows(PROJECTION, aim[outside], landing[outside])
    row = int(lengths(aim - x).argmax())
    momentum, step, total = (lengths(vectors)[row] for vectors in (kept, descent, aim - x))
    story = f"momentum of {momentum:.2g} and a gradient step of {step:.2g} add up to {total:.2g}"
    story = story if momentum else f"from rest, the move is the gradient step of {step:.2g}"
    ending = ", which is cut back to the box" * bool(outside[row])
    sketch.say((f"For the fastest ball, {story}" if len(x) > 1 else story.capitalize()) + f"{ending}.")
