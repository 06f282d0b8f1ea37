import numpy as np
import pytest

from optlab.algorithms.base import ALGORITHMS
from optlab.player.packing import unpack
from optlab.player.scene import Staging
from optlab.result import scene_of
from optlab.ui.live.recording import record_draft
from optlab.ui.shared.links import LinkReader


def drafted(link, upto, ground=""):
    setup = LinkReader(link).setup()
    result = record_draft(lambda watch: setup.run(trace=True, watch=watch), upto)
    return unpack(scene_of([result]).pack_draft(ground, upto))


@pytest.mark.parametrize("algorithm", [kind.name for kind in ALGORITHMS])
def test_a_draft_shows_the_frame_of_the_whole_recording(algorithm):
    link = f"problem=g24&algorithm={algorithm}&budget=500&operators=bs"
    frames = LinkReader(link).setup().run(trace=True).trace.frames
    for upto in (400, None):
        frame = [frames[0], *(frame for frame in frames if frame.evaluations <= (upto or 500))][-1]
        panel = drafted(link, upto)["panels"][0]
        assert panel["captions"][-1] == frame.caption
        assert np.diff(panel["marks"]["first"])[-1] == len(frame.marks)
        x = frame.members.population.x[:, 0]
        assert panel["members"]["x"][-len(x) :] == pytest.approx(x, abs=1e-6)


def test_a_draft_brings_tiles_only_when_the_ground_changed():
    link = "problem=sphere&dim=2&algorithm=de&budget=300&constraint=disc"
    ground = unpack(scene_of([LinkReader(link).setup().run(trace=True)]).pack(Staging()))["ground"]
    assert not drafted(f"{link}&seed=2", None, ground)["plane"]["tiles"]
    assert drafted(f"{link}&shift=3", None, ground)["plane"]["tiles"]
