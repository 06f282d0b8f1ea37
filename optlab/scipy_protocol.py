"""optlab as a custom method of `scipy.optimize.minimize`."""

import inspect
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from optlab.core.arrays import Array
from optlab.core.errors import OptlabError
from optlab.core.sensitivity.multipliers import balance_at
from optlab.interface.statement import Statement
from optlab.interface.watchers import BestSoFar
from optlab.method import assemble
from optlab.result import Result
from optlab.run import DEFAULT_ALGORITHM, minimize

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_OURS = (
    *("algorithm", "handler", "operators", "budget", "generations", "target", "time_limit", "seed"),
    *("progress", "workers", "integers", "tolerance"),
)
_RENAMED = {
    "maxfev": "budget",
    "maxfun": "budget",
    "maxiter": "generations",
    "integrality": "integers",
    "rng": "seed",
}
#: Settings of SciPy's own methods, which have no counterpart here and must not stop a program that has them.
_IGNORED = (
    *("hess", "hessp", "tol", "ftol", "xtol", "gtol", "xatol", "fatol", "xrtol", "catol", "barrier_tol"),
    *("eps", "finite_diff_rel_step", "iprint", "verbose", "adaptive", "norm", "maxcor", "maxls", "rhobeg"),
)


def scipy_method(
    fun: Callable[..., Any],
    x0: Any,
    args: Any = (),
    jac: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    **options: Any,
) -> "OptimizeResult":
    """Use as `scipy.optimize.minimize(f, x0, method=optlab.scipy_method, options={"seed": 1})`.

    `options` holds the keywords of `optlab.minimize` and the algorithm's parameters.
    """
    display = options.pop("disp", False)
    settings = _settings(options)
    if type(fun).__name__ == "MemoizeJac":  # SciPy's wrapper for jac=True, which threads cannot share
        fun, jac = fun.fun, True  # type: ignore[attr-defined]
    own = {key: settings.pop(key, None) for key in ("integers", "tolerance")}
    if isinstance(bounds, tuple):
        bounds = list(bounds)  # here a tuple of lists can only mean pairs
    problem = Statement(fun, x0, bounds, constraints, args, jac, **own).to_minimise()
    # SciPy's own methods stay near the start, so a program may never have met its functions' limits.
    result = minimize(
        problem.passing_over_domain_errors(), callback=callback and _as_scipy_calls(callback), **settings
    )
    if display:
        print(result)
    return _as_scipy_returns(result)


def _as_scipy_returns(result: Result) -> "OptimizeResult":
    from scipy.optimize import OptimizeResult

    class Answer(OptimizeResult):  # type: ignore[misc]
        def __missing__(self, key: str) -> Array:
            """`jac` is measured when it is first read, since that costs evaluations beyond `maxfev`."""
            if key != "jac":
                raise KeyError(key)
            gradient = balance_at(result.problem, result.x).gradient
            self[key] = jac = np.full(len(result.x), np.nan) if gradient is None else gradient
            return jac

        def __reduce__(self) -> tuple[Any, ...]:
            return OptimizeResult, (dict(self),)

    return Answer(
        x=result.x,
        fun=result.fun,
        success=result.success,
        status=_status(result),
        message=result.message,
        nfev=result.nfev,
        njev=result.njev,
        nit=result.nit,
        maxcv=result.maxcv,
        seed=result.seed,
    )


def _settings(options: dict[str, Any]) -> dict[str, Any]:
    from scipy.optimize import OptimizeWarning

    given = {_RENAMED.get(key, key): value for key, value in options.items() if value is not None}
    settings = {key: given.pop(key) for key in _OURS if key in given}
    parameters = dict(given.pop("options", {}))
    parts = settings.get("algorithm", DEFAULT_ALGORITHM), settings.get("handler"), settings.get("operators")
    assemble(*parts)
    for key, value in given.items():
        try:
            assemble(*parts, {key: value})
            parameters[key] = value
        except OptlabError as error:
            if not str(error).startswith("Unknown"):
                raise
            if key not in _IGNORED:
                warnings.warn(f"Unknown solver options: {key}. {error}", OptimizeWarning, stacklevel=4)
    return settings | {"options": parameters}


def _as_scipy_calls(callback: Callable[..., Any]) -> Callable[[BestSoFar], Any]:
    """SciPy tells the forms of a callback apart by its parameters."""
    from scipy.optimize import OptimizeResult

    try:
        parameters = dict(inspect.signature(callback).parameters)
    except (TypeError, ValueError):
        parameters = {}
    required = sum(
        each.default is each.empty and each.kind <= each.POSITIONAL_OR_KEYWORD for each in parameters.values()
    )

    def call(best: BestSoFar) -> Any:
        if not best.nit:  # the starting population is no iteration
            return None
        state = OptimizeResult(x=best.x, fun=best.fun, nit=best.nit, nfev=best.nfev)
        if set(parameters) == {"intermediate_result"}:
            return callback(intermediate_result=state)
        return callback(best.x, state) if required == 2 else callback(best.x)

    return call


def _status(result: Result) -> int:
    if result.success:
        return 0
    if result.interrupted:
        return 99
    return 3 if result.unbounded else 1 if result.feasible else 2
