"""optlab as a custom method of `scipy.optimize.minimize`."""

import inspect
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from optlab.core.errors import OptlabError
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
_RENAMED = {"maxfev": "budget", "maxfun": "budget", "maxiter": "generations", "integrality": "integers"}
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
    from scipy.optimize import OptimizeResult

    display = options.pop("disp", False)
    settings = _settings(options)
    result = minimize(
        fun,
        x0=x0,
        args=args,
        jac=jac,
        bounds=bounds,
        constraints=constraints,
        callback=callback and _as_scipy_calls(callback),
        **settings,
    )
    if display:
        print(result)
    return OptimizeResult(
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
    for key in ("rng", "seed"):
        if key in given:
            seed = given.pop(key)
            given["seed"] = int(seed.integers(2**32)) if isinstance(seed, np.random.Generator) else seed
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
