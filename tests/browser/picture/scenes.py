"""Lopsided problems, on which no mirror image or swap looks right, and runs that follow a script."""

from dataclasses import replace

import numpy as np

import optlab

BOX = {"x": (0, 10), "y": (-2, 6)}
#: Lowest at (7, 1), and steeper along y.
BOWL = "(x - 7)^2 + 2*(y - 1)^2 + 5"
#: Infeasible above the line from (0, 6) to (10, 1), and within 1.5 of (2, 0.5).
LINE, DISC = "x + 2*y <= 12", "(x - 2)^2 + (y - 0.5)^2 >= 2.25"


def bowl(*constraints, known=False):
    problem = optlab.Problem.from_text(BOWL, BOX, constraints)
    return with_info(problem, best_f=5.0, optima=[(7, 1)]) if known else problem


def with_info(problem, **info):
    problem.info = replace(problem.info, **info)
    return problem


def scripted(problem, *frames, glide=False, **settings):
    """A run whose frames are captioned "Frame A.", "Frame B." and so on.

    Each frame is the members' places, or a pair of those and a function that draws on the sketch.
    """

    class Script(optlab.Algorithm):
        name = "script"
        glides = glide
        several_objectives = True

        def run(self, search):
            for number, frame in enumerate(frames):
                places, draw = frame if isinstance(frame, tuple) else (frame, None)
                members = search.evaluate(np.array(places, dtype=float))
                search.sketch.say(f"Frame {chr(ord('A') + number)}.")
                if draw:
                    draw(search.sketch)
                yield members

    return optlab.minimize(problem, Script(), trace=True, seed=0, **settings)
