"""Names for the kinds of array that the library passes round."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

NO_ROWS: Indices = np.empty(0, dtype=np.intp)

#: f as (n,), or (n, k) with several objectives; g as (n, n_ineq); h as (n, n_eq). All newly made.
Values = tuple[Array, Array, Array]
