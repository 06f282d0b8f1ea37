"""How many set-ups from the lists are readable, and how long they play, by what the player is sent.

The set-ups are every two-variable problem with every algorithm, alone and with one operator of each kind,
at classroom sizes. A plain function gets an added constraint for the operators to work on.
"""

import argparse
import random
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from benchmarks.sections import markdown_table
from optlab.algorithms.base import ALGORITHMS
from optlab.core.arrays import Array
from optlab.core.errors import OptlabError
from optlab.operators.base import OPERATORS
from optlab.player.director.camera import CameraPath
from optlab.player.packing import unpack
from optlab.player.scene import Staging
from optlab.problems.catalogue import PROBLEMS
from optlab.problems.transforms.added_constraints import SHAPES
from optlab.result import scene_of
from optlab.ui.shared.classroom import classroom_sizes
from optlab.ui.shared.links import LinkReader, as_text, query_text

_RECENT = 10


class Reading(NamedTuple):
    #: The share of frames, and of the playing time, in which the members can be read.
    frames: float
    time: float
    seconds: float


def choices(rng: random.Random) -> Iterator[dict[str, str]]:
    """What a user picks from the lists. The operator of a kind, the constraint and the seed are drawn."""
    kinds = defaultdict(list)
    for operator in OPERATORS:
        kinds[operator.family].append(operator.name)
    for entry in (entry for entry in PROBLEMS if 2 in entry.allowed_dims):
        try:
            problem = entry.build(2)
        except OptlabError:
            continue  # its data has not been fetched
        constrained = problem.constrained
        for algorithm in (
            each for each in ALGORITHMS if each.several_objectives or problem.n_objectives == 1
        ):
            picked = {"problem": entry.name, "dim": "2", "algorithm": algorithm.name}
            yield picked | {"seed": str(rng.randrange(1, 1000))}
            for names in (
                kinds.values() if not algorithm.why_no_operators and (constrained or entry.plain) else ()
            ):
                added = {} if constrained else {"constraint": rng.choice([shape.name for shape in SHAPES])}
                yield picked | added | {"operators": rng.choice(names), "seed": str(rng.randrange(1, 1000))}


def classroom_link(picked: dict[str, str]) -> str:
    setup = LinkReader(picked).setup()
    operators = setup.method.operators
    values, budget = classroom_sizes(ALGORITHMS[setup.method.algorithm], setup.problem.build(), operators)
    values |= {
        f"{name}.{key}": value for name in operators for key, value in OPERATORS[name].classroom.items()
    }
    return query_text(
        picked | {key: as_text(value) for key, value in values.items()} | {"budget": str(budget)}
    )


def views_of(scene: dict[str, Any]) -> Array:
    """The range in view at the end of each tick."""
    corner, widths = np.repeat(scene["plane"]["box"][::2], 2), np.diff(scene["plane"]["box"])[::2].repeat(2)
    shares = (np.array(scene["camera"]["views"]) - corner) / widths
    path = CameraPath(np.array(scene["camera"]["times"]), shares)
    return np.asarray(corner + widths * path.at(np.cumsum(scene["ticks"]["seconds"])))


def reading(scene: dict[str, Any]) -> Reading:
    """A frame can be read if half of the members, or of a lone point's path, are in view and span 3%."""
    panel, seconds = scene["panels"][0], scene["ticks"]["seconds"]
    first, places = (
        panel["members"]["first"],
        np.stack([panel["members"]["x"], panel["members"]["y"]], axis=1),
    )
    readable = []
    for snapshot, view in zip(panel["frames"]["snapshot"].tolist(), views_of(scene), strict=True):
        points = places[first[snapshot] : first[snapshot + 1]]
        if len(points) == 1:
            path = places[: first[snapshot + 1]]
            points = path[np.r_[True, (path[1:] != path[:-1]).any(axis=1)]][-_RECENT:]
        shares = (points - view[::2]) / np.diff(view)[::2]
        seen = shares[(np.abs(shares - 0.5) <= 0.501).all(axis=1)]
        readable.append(2 * len(seen) >= len(points) and np.ptp(seen, axis=0).max() >= 0.03)
    return Reading(
        float(np.mean(readable)), float(np.average(readable, weights=seconds)), float(seconds.sum())
    )


def scene_for(link: str) -> dict[str, Any]:
    return unpack(scene_of([LinkReader(link).setup().run(trace=True)]).pack(Staging()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", type=int, help="draw so many set-ups instead of running all")
    parser.add_argument("--algorithms", nargs="+", default=[each.name for each in ALGORITHMS])
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    everything = [picked for picked in choices(rng) if picked["algorithm"] in arguments.algorithms]
    groups = defaultdict(list)
    for picked in rng.sample(everything, arguments.sample) if arguments.sample else everything:
        link = classroom_link(picked)
        read = reading(scene_for(link))
        kind = OPERATORS[picked["operators"]].family if "operators" in picked else "No operator"
        groups[kind].append(read)
        groups["All"].append(read)
        if read.frames < 0.75 or not 15 <= read.seconds <= 40:
            print(f"{read.frames:.0%} of frames, {read.seconds:.0f} s: /?{link}", flush=True)
    rows = [["set-ups", "count", "readable", "by playing time", "15 to 40 s", "least / median / most, s"]]
    for kind, readings in sorted(groups.items()):
        frames, time, seconds = np.array(readings).T
        shares = (frames >= 0.75, time >= 0.75, (seconds >= 15) & (seconds <= 40))
        lengths = " / ".join(f"{value:.0f}" for value in np.quantile(seconds, [0, 0.5, 1]))
        rows.append([kind, str(len(readings)), *(f"{share.mean():.1%}" for share in shares), lengths])
    print(f"\nOf {len(everything):,} set-ups:\n\n{markdown_table(rows)}")


if __name__ == "__main__":
    main()
