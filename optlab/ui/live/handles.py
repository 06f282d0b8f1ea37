"""What can be dragged on the stage. Each handle sets keys of the page's link."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from optlab.core.parameters import Parameter
from optlab.core.problem import Problem
from optlab.problems.spec import ProblemSpec
from optlab.problems.transforms.added_constraints import SHAPES, Frame


@dataclass(frozen=True)
class PointHandle:
    """A point of the plane that is drawn. Its key's text is "x,y"."""

    key: str
    label: str
    at: Sequence[float]

    def describe(self) -> dict[str, Any]:
        return {"kind": "point", "label": self.label, "values": {self.key: [float(x) for x in self.at]}}


@dataclass(frozen=True)
class RectangleHandle:
    """A box, of which the variables `axes` are drawn. Its key's text is "low,high,low,high,…"."""

    key: str
    label: str
    bounds: Sequence[Sequence[float]]
    axes: Sequence[int] = (0, 1)

    def describe(self) -> dict[str, Any]:
        values = {self.key: [float(end) for ends in self.bounds for end in ends]}
        return {"kind": "rectangle", "label": self.label, "values": values, "axes": list(self.axes)}


@dataclass(frozen=True)
class ShapeHandle:
    """The constraint that `spec` adds. Its keys are those of the constraint's sliders."""

    spec: ProblemSpec
    frame: Frame
    swapped: bool = False
    #: For a lesson: how its keys start in the link, and those among them that have a slider.
    prefix: str = ""
    movable: Sequence[str] | None = None

    @property
    def parameters(self) -> Mapping[str, Parameter]:
        """Those that can be dragged, by their keys in the link."""
        shape = SHAPES[str(self.spec.constraint)]
        return {
            f"{self.prefix}{shape.name}.{name}": parameter
            for name, parameter in shape.parameters.items()
            if self.movable is None or f"{shape.name}.{name}" in self.movable
        }

    def describe(self) -> dict[str, Any]:
        shape = SHAPES[str(self.spec.constraint)](**self.spec.options)
        return {
            "kind": shape.name,
            "label": shape.name.capitalize(),
            "values": {f"{self.prefix}{shape.name}.{name}": [value] for name, value in shape.values.items()},
            "limits": {key: each.slider for key, each in self.parameters.items()},
            "frame": [*self.frame.corner.tolist(), *self.frame.size.tolist()],
            "axes": [1, 0] if self.swapped else [0, 1],
        }


Handle = PointHandle | RectangleHandle | ShapeHandle


def shape_handles(
    spec: ProblemSpec, problem: Problem, axes: Sequence[int] | None = None
) -> list[ShapeHandle]:
    """The handle of the added constraint, if there is one and it lies in the plane of `axes`."""
    axes = axes or (0, 1)
    if not spec.constraint or sorted(axes) != [0, 1]:
        return []
    return [ShapeHandle(spec, Frame.of(problem), swapped=axes[0] == 1)]
