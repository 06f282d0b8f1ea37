"""Working through a matrix of all pairs a few rows at a time, so that memory does not grow with its size."""

#: A matrix up to this size is one block.
MOST_ENTRIES = 1 << 20


def row_blocks(rows: int, columns: int) -> list[slice]:
    # A multiple of 16 rows keeps BLAS adding in the order that it has for the whole matrix.
    step = rows if rows * columns <= MOST_ENTRIES else max(16, MOST_ENTRIES // columns // 16 * 16)
    return [slice(start, start + step) for start in range(0, rows, step)]
