"""Linear constraints, added a family at a time and kept as a sparse matrix by rows."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np


class Rows:
    def __init__(self, named: bool) -> None:
        self.names: list[str] = []
        self._named = named
        self._families: list[tuple[np.ndarray, ...]] = []

    def add(
        self, name: str, where: Sequence[Any], sense: Literal["=", ">="], right: Any, *terms: tuple[Any, Any]
    ) -> None:
        """Adds one row for each entry of the indices in `where`, which broadcast together.

        A term is (columns, coefficients). Columns with one more axis than the rows are summed along it.
        """
        labels = np.broadcast_arrays(*where)
        count = labels[0].size
        if not count:
            return
        columns = np.hstack([np.reshape(column, (count, -1)) for column, _ in terms])
        values = np.hstack(
            [np.broadcast_to(value, np.shape(column)).reshape(count, -1) for column, value in terms]
        )
        used = values != 0
        lower = np.full(count, float(right))
        upper = lower if sense == "=" else np.full(count, np.inf)
        self._families.append(
            (lower, upper, used.sum(axis=1), columns[used].astype(np.int32), values[used].astype(np.float64))
        )
        if self._named:
            numbers = zip(*((label.ravel() + 1).tolist() for label in labels), strict=True)
            self.names += ["_".join([name, *map(str, row)]) for row in numbers]

    def arrays(self) -> tuple[np.ndarray, ...]:
        """Lower limits, upper limits, where each row starts, columns, and coefficients."""
        lower, upper, lengths, columns, values = map(np.concatenate, zip(*self._families, strict=True))
        return lower, upper, (np.cumsum(lengths) - lengths).astype(np.int32), columns, values
