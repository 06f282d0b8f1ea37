"""Recording a run for a draft, which shows one frame: methods draw only near it."""

from collections.abc import Callable
from dataclasses import replace

from optlab.core.population import Population
from optlab.core.search import Search
from optlab.result import Result

Watch = Callable[[Population, Search], None]


def record_draft(run: Callable[[Watch], Result], upto: int | None, watch: Watch | None = None) -> Result:
    """`run(watch)` is a traced run. Its frame at `upto` evaluations, or its last, comes out whole.

    `watch` is called after each generation, as usual.
    """
    latest: tuple[Population, Search] | None = None
    spent = dearest = 0
    missed = False

    def mute_far_generations(population: Population, search: Search) -> None:
        nonlocal latest, spent, dearest, missed
        sketch, now = search.sketch, search.evaluate.meter.evaluations
        if sketch.muted:
            sketch.end_generation(population)
        if upto is not None and now <= upto:
            missed = sketch.muted
        latest, spent, dearest = (population, search), now, max(dearest, now - spent)
        # Gliding members need every jump told, or their trails would lie.
        ahead = upto is None or (search.generation > 0 and now + 3 * dearest < upto)
        sketch.muted = (ahead and not sketch.glide) or (upto is not None and now > upto)
        if watch:
            watch(population, search)

    result = run(mute_far_generations)
    if missed and upto is not None and result.nfev > upto:  # one generation cost far more than any before
        return run(watch or (lambda population, search: None))
    if result.trace is None and latest:
        population, search = latest
        return replace(
            result, trace=search.sketch.finish(result.message, population, result.method.algorithm.cast)
        )
    return result
