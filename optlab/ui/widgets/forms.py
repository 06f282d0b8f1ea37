"""The controls that choose a problem and a method. Every page builds its set-ups from these."""

import secrets
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from optlab.algorithms.base import ALGORITHMS, Algorithm
from optlab.core.errors import OptlabError, plain_name
from optlab.core.parameters import Parameter, Part, Value
from optlab.core.problem import Problem
from optlab.handlers.base import HANDLERS
from optlab.operators.base import OPERATORS
from optlab.problems.catalogue import PROBLEMS, Entry
from optlab.problems.cec2010.data import DataMissing
from optlab.problems.spec import OWN, SHIFT, Formulas, ProblemSpec
from optlab.problems.transforms.added_constraints import SHAPES
from optlab.setups import MethodSpec
from optlab.ui.shared.cache import SharedCache
from optlab.ui.shared.classroom import classroom_sizes, classroom_values
from optlab.ui.shared.links import BUDGET, MOST_OPERATORS, SEED, constant_keys, page_dims
from optlab.ui.widgets.cec_data import offer_data
from optlab.ui.widgets.settings import Settings
from optlab.ui.widgets.text import in_group, refuse

_OWN_FORMULAS = "own problem"
_MOST_CONSTANTS_IN_VIEW = 6

_budgets: SharedCache[int] = SharedCache(512)


def own_formulas() -> Formulas | None:
    """The visitor's typed problem, which every page offers."""
    return st.session_state.get(_OWN_FORMULAS)


def keep_own_formulas(formulas: Formulas) -> None:
    st.session_state[_OWN_FORMULAS] = formulas


def grouped(entries: Iterable[Any]) -> dict[str, str]:
    """Labels that end in their family, so that typing a family or a name finds them."""
    return {entry.name: _label(entry.name, entry.title, entry.family) for entry in entries}


@cache
def _label(name: str, title: str, family: str) -> str:
    return in_group(title if plain_name(name) in plain_name(title) else f"{title} [{name}]", family)


def choosers(key: str) -> DeltaGenerator:
    """A container in which labels stand beside their inputs, to save height."""
    return st.container(key=f"choosers-{key}")


def more_settings(key: str) -> DeltaGenerator:
    """Its controls exist only while it is open, since the browser redraws every control at each change."""
    return st.expander("More settings", key=f"more of {key}", on_change="rerun")


def _closed(place: DeltaGenerator) -> bool:
    return getattr(place, "open", None) is False


def parameter_in(
    place: DeltaGenerator, settings: Settings, parameter: Parameter, key: str, default: Any = None
) -> Any:
    """The parameter's value; its control goes in `place`, unless that is closed."""
    if _closed(place):
        return settings.values.setdefault(key, parameter.default if default is None else default)
    with place:
        return settings.parameter(parameter, key, default)


def part_values(
    settings: Settings,
    part: type[Part],
    prefix: str,
    main: DeltaGenerator,
    more: DeltaGenerator,
    hidden: Collection[str] = (),
) -> dict[str, Value]:
    """Show the parameters of a part that apply, and give the values of all."""
    keys = {name: f"{prefix}{part.name}.{name}" for name in part.parameters}
    values = {
        name: settings.values.setdefault(keys[name], part.classroom.get(name, parameter.default))
        for name, parameter in part.parameters.items()
    }
    shown = {
        name: parameter
        for name, parameter in part.parameters.items()
        if parameter.applies(values) and keys[name] not in hidden
    }
    if not _closed(more) and not all(parameter.main for parameter in shown.values()):
        more.markdown(f"**{part.title}**")
    for name, parameter in shown.items():
        parameter_in(main if parameter.main else more, settings, parameter, keys[name])
    return values


def load_problem(settings: Settings, spec: ProblemSpec) -> None:
    settings.values |= {"problem": spec.name, f"dim of {spec.name}": spec.dim}
    settings.values |= {"shift": spec.shift, "constraint": spec.constraint or ""}
    settings.values |= {f"{spec.constraint}.{name}": value for name, value in spec.options.items()}
    if spec.formulas:
        keep_own_formulas(spec.formulas)
        settings.values.pop("constants are of", None)


def problem_form(
    settings: Settings,
    main: DeltaGenerator,
    more: DeltaGenerator,
    offered: Callable[[Entry], bool] = lambda entry: True,
    dim: int | None = None,
    needs_constraint: bool = False,
) -> ProblemSpec:
    """Choosers go in the current container, sliders in `main` and `more`. `dim` fixes the dimension."""
    typed = own_formulas()
    options = grouped(filter(offered, PROBLEMS)) | (
        {OWN: in_group(typed.title or "Typed problem", "Your own")} if typed else {}
    )
    name = settings.choose("Problem", "problem", options)
    if typed and name == OWN:
        return ProblemSpec(OWN, formulas=_constants_form(settings, typed, more))
    entry = PROBLEMS[name]
    dims = [dim] if dim else page_dims(entry)
    dim = (
        settings.choose("Variables", f"dim of {name}", {n: str(n) for n in dims}, entry.dim)
        if dims[1:]
        else dims[0]
    )
    if not entry.plain:
        return ProblemSpec(name, dim)
    shapes = ({} if needs_constraint else {"": "None"}) | {shape.name: shape.title for shape in SHAPES}
    shape = settings.choose("Constraint", "constraint", shapes) if dim != 1 else ""
    shift = parameter_in(more, settings, SHIFT, "shift")
    values = part_values(settings, SHAPES[shape], "", main, more) if shape else {}
    return ProblemSpec(name, dim, shift, shape or None, values)


def _constants_form(settings: Settings, typed: Formulas, more: DeltaGenerator) -> Formulas:
    values, keys = settings.values, constant_keys(typed)
    if values.get("constants are of") != typed:
        values |= {key: typed.sliders[name].default for key, name in keys.items()}
    here = st.container(key="constants") if keys else more
    chosen = {}
    for place, (key, name) in enumerate(keys.items()):
        where = here if place < _MOST_CONSTANTS_IN_VIEW else more
        chosen[name] = parameter_in(where, settings, typed.sliders[name], key)
    moved = typed.with_constants(chosen)
    # Other pages get the new values, unless these spoil the problem: then the sliders must stay.
    with suppress(OptlabError):
        if moved != typed and moved.dim:
            keep_own_formulas(typed := moved)
    values["constants are of"] = typed
    return typed if moved == typed else moved


def built(spec: ProblemSpec) -> Problem:
    """The problem; or else say what is missing, offer to fetch it, and end the page here."""
    kept = st.session_state.get("built problem")
    if kept and kept[0] == spec:
        return kept[1]
    try:
        problem = spec.build()
    except DataMissing:
        offer_data()
        st.stop()
    except OptlabError as error:
        refuse(error)
        st.stop()
    st.session_state["built problem"] = spec, problem
    return problem


def load_method(settings: Settings, spec: MethodSpec, prefix: str = "") -> None:
    method = spec.build()
    settings.values |= dict.fromkeys(
        [f"{prefix}algorithm", f"{prefix}sized algorithm"], method.algorithm.name
    )
    settings.values[_handler_key(prefix, method.algorithm.default_handler)] = method.handler.name
    settings.values[f"{prefix}operators"] = [operator.name for operator in method.operators]
    for part in (method.algorithm, method.handler, *method.operators):
        settings.values |= {f"{prefix}{part.name}.{name}": value for name, value in part.values.items()}


def _handler_key(prefix: str, default: str) -> str:
    # Algorithms with one default share the choice, so it stays when they are swapped.
    return f"{prefix}handler instead of {default}"


def method_form(
    settings: Settings,
    problem: Problem,
    main: DeltaGenerator,
    more: DeltaGenerator,
    prefix: str = "",
    with_operators: bool = True,
    hidden: Collection[str] = (),
    classroom: bool = False,
) -> MethodSpec:
    """Offers only what applies to `problem`. `prefix` keeps several methods on one page apart.

    Parameters named in `hidden`, as "de.F" or "bs.pairs", get no control. With `classroom`, choosing an
    algorithm gives it sizes that can be watched.
    """
    suitable = [kind for kind in ALGORITHMS if kind.several_objectives or problem.n_objectives == 1]
    if not with_operators:
        suitable = [kind for kind in suitable if not kind.why_no_operators]
    algorithm = ALGORITHMS[settings.choose("Algorithm", f"{prefix}algorithm", grouped(suitable))]
    handler, operators = None, []
    if problem.constrained and not algorithm.why_no_handler:
        key = _handler_key(prefix, algorithm.default_handler)
        handler = settings.choose("Rank by", key, grouped(HANDLERS), algorithm.default_handler)
    if problem.constrained and with_operators and not algorithm.why_no_operators:
        operators = operators_form(settings, f"{prefix}operators")
    if classroom:
        _give_classroom_values(settings, algorithm, prefix)
    options = part_values(settings, algorithm, prefix, main, more, hidden)
    for part in [*([HANDLERS[handler]] if handler else []), *(OPERATORS[name] for name in operators)]:
        values = part_values(settings, part, prefix, main, more, hidden)
        options |= {f"{part.name}.{name}": value for name, value in values.items()}
    return MethodSpec(algorithm.name, handler, tuple(operators), options)


def _give_classroom_values(settings: Settings, algorithm: type[Algorithm], prefix: str) -> None:
    values, mark = settings.values, f"{prefix}sized algorithm"
    if values.get(mark) == algorithm.name:
        return
    values[mark] = algorithm.name
    for name, value in classroom_values(algorithm).items():
        key, default = f"{prefix}{algorithm.name}.{name}", algorithm.parameters[name].default
        if values.get(key, default) == default and not settings.set_by_hand(key):
            values[key] = value


def load_budget(settings: Settings, key: str, budget: int | None) -> None:
    settings.values |= {key: budget, "budget is from the link": True}


def budget_form(
    settings: Settings, key: str, spec: ProblemSpec, problem: Problem, methods: Sequence[MethodSpec]
) -> int:
    """A link's budget stays until another problem or method is chosen, and one set by hand for good."""
    values, typed = settings.values, spec.formulas
    chosen = [(method.algorithm, method.operators) for method in methods]
    purpose = spec.name, problem.dim, spec.constraint, typed and (typed.objective, typed.constraints), chosen
    from_link = values.pop("budget is from the link", False)
    if values.get(f"purpose of {key}") != purpose and not (from_link or settings.set_by_hand(key)):
        values[key] = max(_classroom_budget(spec, problem, *each) for each in chosen)
    values[f"purpose of {key}"] = purpose
    return settings.parameter(BUDGET, key)


def _classroom_budget(spec: ProblemSpec, problem: Problem, name: str, operators: Sequence[str]) -> int:
    return _budgets.get(
        repr((spec, name, operators)), lambda: classroom_sizes(ALGORITHMS[name], problem, operators)[1]
    )


def operators_form(settings: Settings, key: str) -> list[str]:
    titles: Mapping[str, str] = {operator.name: operator.title for operator in OPERATORS}
    return settings.widget(
        st.multiselect,
        "Operators",
        key,
        [],
        options=list(titles),
        format_func=titles.__getitem__,
        max_selections=MOST_OPERATORS,
        placeholder="Add a search or a repair",
    )


def seed_form(settings: Settings) -> int:
    with st.container(key="seed", horizontal=True, vertical_alignment="center", gap="small"):
        with choosers("seed"):
            seed = settings.widget(st.number_input, "Seed", "seed", 1, min_value=0, max_value=int(SEED.high))
        st.button(
            "New", on_click=lambda: settings.set("seed", secrets.randbelow(100_000)), help="Draw another seed"
        )
    return seed
