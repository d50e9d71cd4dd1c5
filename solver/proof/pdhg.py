"""A first-order LP method: primal-dual hybrid gradient, with reflection and Halpern anchoring.

The bound needs good duals fast rather than exact ones, from an LP that changes a little every
round. This method starts from any earlier answer, which interior points cannot, and is not slowed
by degeneracy as simplex is.
"""

import numpy as np
from scipy.sparse import csc_array

from solver.arrays.clock import Clock
from solver.arrays.kernel import Floats, Records, kernel, record

# `value` is the iterate, pulled towards `anchor`, where it started. `next` is its plain PDHG step, of size `step`.
COLUMN = record("", "cost step value anchor next")
ROW = record("", "lower upper step value anchor next activity")
WORK_A_CALL = 10_000_000  # coefficients visited between looks at the clock


@kernel
def _iterate(
    starts: Records, at: Records, weights: Floats, columns: Records, rows: Records, cap: float, first: int, stop: int
) -> None:
    for step in range(first, stop):
        pull = 1.0 / (step + 2)
        for c in range(len(columns)):
            column, reduced = columns[c], columns[c].cost
            for n in range(starts[c], starts[c + 1]):
                reduced -= weights[n] * rows[at[n]].value
            column.next = max(column.value - column.step * reduced, 0.0)
            reflected = 2 * column.next - column.value
            if reflected != 0.0:
                for n in range(starts[c], starts[c + 1]):
                    rows[at[n]].activity += weights[n] * reflected
            column.value = reflected + pull * (column.anchor - reflected)
        for row in rows:
            pushed_up = max(row.value + row.step * (row.lower - row.activity), 0.0)
            pushed_down = min(row.value + row.step * (row.upper - row.activity), 0.0)
            row.next, row.activity = min(pushed_up + pushed_down, cap), 0.0
            reflected = 2 * row.next - row.value
            row.value = reflected + pull * (row.anchor - reflected)


def approach(
    matrix: csc_array,
    cost: Floats,
    limits: tuple[Floats, Floats],
    start: tuple[Floats, Floats],
    scale: float,
    cap: float,
    steps: int,
    clock: Clock | None = None,
) -> tuple[Floats, Floats]:
    """Move a primal and a dual solution towards the optimum of min cost.x, x >= 0, rows within `limits`.

    `scale` is the size of duals relative to primals. Duals stay below `cap`, which is to say that
    a row may be missed at that price.
    """
    columns, rows = np.zeros(matrix.shape[1], dtype=COLUMN), np.zeros(matrix.shape[0], dtype=ROW)
    columns["cost"], (rows["lower"], rows["upper"]), (columns["next"], rows["next"]) = cost, limits, start
    # Pock and Chambolle's diagonal steps, which converge for any matrix.
    columns["step"] = 1 / scale / np.maximum(abs(matrix).sum(axis=0), 1e-9)
    rows["step"] = scale / np.maximum(abs(matrix).sum(axis=1), 0.1)
    starts, at = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    for table in (columns, rows):
        table["value"] = table["anchor"] = table["next"]
    stride = WORK_A_CALL // (matrix.nnz + 1) + 1
    for first in range(0, steps, stride):
        if clock and clock.over:
            break
        _iterate(starts, at, matrix.data, columns, rows, cap, first, min(first + stride, steps))
    return columns["next"].copy(), rows["next"].copy()
