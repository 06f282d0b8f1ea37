import numpy as np

from optlab.algorithms.base import ALGORITHMS
from optlab.algorithms.differential_evolution.de import (
    DifferentialFamily,
    breed_at_random,
    population_size,
    start_choice,
)
from optlab.algorithms.differential_evolution.drawing import draw_brood
from optlab.algorithms.differential_evolution.selectors import FAMILY_SIZE, LEARNING, SELECTORS, Selector
from optlab.algorithms.differential_evolution.variation import (
    VARIANTS,
    Brood,
    Variant,
    breed,
    distinct_others,
)
from optlab.core.arrays import Array, Indices, Mask
from optlab.core.errors import OptlabError
from optlab.core.parameters import choice, param
from optlab.core.population import Population
from optlab.core.search import Search, Steps
from optlab.core.sketch import Sketch
from optlab.handlers.stochastic import stochastic_ranking

_NUMBERED = tuple(VARIANTS.values())


@ALGORITHMS.register
class HyperHeuristic(DifferentialFamily):
    name = "de-hh"
    title = "DE hyper-heuristic"
    about = (
        "Twelve variants of differential evolution share one population. Before each generation a selector "
        "picks one, and a variant gains weight whenever it improves the best member. Under constraints, "
        "stochastic ranking splits the members into a better and a worse group (the two colours), and every "
        "difference runs from one group to the other.\n\n"
        "The thesis reports that roulette R2 beats R1 and R3. It cannot: all three pick each variant with "
        "the same probability, so any lead is noise. Nor is it shown that learning beats picking at random, "
        "or that directing the differences helps."
    )
    citation = "J. C. Villela Tinoco (2010), master's thesis on a hyper-heuristic based on DE, CINVESTAV."
    why_no_handler = "it ranks stochastically and compares by squared violations itself"
    classroom = {"population": 30, "training": 15}

    population: int = population_size(6)
    start: str = start_choice("halton")
    selector: str = choice(
        "roulette-2",
        SELECTORS,
        main=True,
        label="How a variant is picked",
        help="Descent keeps a variant while it succeeds. Variable R learns which crossover succeeds, and the "
        "roulettes also which mutation.",
    )
    training: int = param(
        100,
        0,
        slider=(0, 200),
        main=True,
        when={"selector": LEARNING},
        label="Generations of training",
        help="Higher lets random descent fill the weights for longer before they are used.",
    )
    CR: float = param(
        0.8,
        0,
        1,
        label="Crossover rate, R",
        help="Higher changes more coordinates at once. After training, R is drawn afresh in each generation.",
    )
    F_min: float = param(0.3, 0, 2, label="Lowest scale, F", help="Higher forbids short steps.")
    F_max: float = param(0.9, 0, 2, label="Highest scale, F", help="Higher allows longer steps.")
    directed: bool = param(
        True,
        main=True,
        label="Directed differences",
        help="Under constraints, join a member of the better group with one of the worse, not any two.",
    )
    pf: float = param(
        0.45,
        0,
        1,
        when={"directed": (True,)},
        label="Chance to ignore constraints, Pf",
        help="Higher ranks more by f alone, and points more differences towards the worse group.",
    )
    better_share: float = param(
        0.5,
        0,
        1,
        when={"directed": (True,)},
        label="Share in the better group, α/N",
        help="Higher draws the good end of every difference from more members.",
    )
    stop_spread: float = param(
        0.0,
        0,
        slider=(0, 0.01),
        label="Stop when f differs by less than",
        help="Higher ends the run sooner, once all members are feasible and this close in f. 0 never does.",
    )

    def check(self) -> None:
        if self.F_min > self.F_max:
            raise OptlabError(f"de-hh: F_min ({self.F_min:g}) must not be above F_max ({self.F_max:g}).")

    def run(self, search: Search) -> Steps:
        selector = Selector(self.selector, self.training, self.CR, search.rng)
        members = self.first_members(search)
        while True:
            yield members
            if self.stop_spread and members.feasible.all() and np.ptp(members.f) < self.stop_spread:
                return f"Stopped because the members' f differ by less than {self.stop_spread:g}."
            selector.pick()
            phi = squared_violation(members)
            best = int(np.lexsort((members.f, phi))[0])
            brood = self._breed(selector, members, phi, best, search)
            trials = self.evaluate_trials(brood, members, search)

            trial_phi = squared_violation(trials)
            wins = beats(trials.f, trial_phi, members.f, phi)
            succeeded = bool(beats(trials.f, trial_phi, members.f[best], phi[best]).any())
            if search.sketch:
                draw_brood(search.sketch, brood, members.x, trials.x, wins)
                _narrate(search.sketch, selector, brood.scale, wins, succeeded)
            selector.learn(succeeded)
            if succeeded:
                search.counts[f"improvements by {_NUMBERED[selector.chosen].name}"] += 1
            members.accept(wins, trials)

    def _breed(self, selector: Selector, members: Population, phi: Array, best: int, search: Search) -> Brood:
        rng, variant, x = search.rng, _NUMBERED[selector.chosen], members.x
        scale = rng.uniform(self.F_min, self.F_max)
        if not (self.directed and members.constrained):
            return breed_at_random(variant, members, best, scale, selector.rate, search)
        order = stochastic_ranking(np.where(np.isinf(phi), np.inf, members.f), phi, self.pf, len(x), rng)
        split = min(max(round(self.better_share * len(x)), 1), len(x) - 1)
        if search.sketch:
            search.sketch.members(groups=order.argsort() >= split)
        ends = x.take(directed_ends(variant, order[:split], order[split:], self.pf, rng), axis=0)
        guides = x[best] if variant.follows_best else x.take(distinct_others(rng, len(x), 1)[0], axis=0)
        return breed(variant, x, guides, ends, scale, selector.rate, search)


def squared_violation(population: Population) -> Array:
    """φ of the thesis."""
    return np.where(np.isinf(population.violation), np.inf, np.square(population.violations).sum(axis=1))


def beats(f: Array, phi: Array, rival_f: Array, rival_phi: Array) -> Mask:
    """The lower f if both are feasible, or else the lower φ."""
    return np.where(phi + rival_phi == 0, f < rival_f, phi < rival_phi)


def directed_ends(
    variant: Variant, better: Indices, worse: Indices, outward: float, rng: np.random.Generator
) -> Indices:
    """Rows as `Brood.ends` has them. With probability `outward` a parent's heads are in the worse group."""
    count = len(better) + len(worse)
    draws = rng.random((2, variant.differences, count))
    good, bad = (
        better[(draws[0] * len(better)).astype(np.intp)],
        worse[(draws[1] * len(worse)).astype(np.intp)],
    )
    pairs = np.stack([good, bad], axis=1)
    return np.where(rng.random(count) < outward, pairs[:, ::-1], pairs).reshape(-1, count)


def _narrate(sketch: Sketch, selector: Selector, scale: float, wins: Mask, succeeded: bool) -> None:
    chosen = selector.chosen
    sketch.say(
        f"{'Training: variant' if selector.training else 'Variant'} {chosen + 1}, {_NUMBERED[chosen].name}, "
        f"F = {scale:.2f}, R = {selector.rate:.2f}: {wins.sum()} of {len(wins)} trials win; "
        f"the best {'improves' if succeeded else 'stays'}."
    )
    sketch.series("variant", chosen + 1)
    if selector.kind in LEARNING:
        sketch.series("crossover rate", {"R": selector.rate, "Rsel": selector.binomial_share})
    pairs = [(k, k + FAMILY_SIZE) for k in range(FAMILY_SIZE)]
    sketch.table(
        "Weights: 1 + earlier successes",
        ["variants", "exp", "bin"],
        [
            [f"{a + 1}, {b + 1}: {_NUMBERED[a].name[:-4]}", *(f"{selector.weights[k]:.0f}" for k in (a, b))]
            for a, b in pairs
        ],
        [[-1, *(2 if k == chosen else -1 for k in pair)] for pair in pairs],
    )
