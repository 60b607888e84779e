# The method of multipliers for a packing LP: maximise ``gains @ x`` with ``A x <= limits``.
# Neither the values nor the duals need be feasible, since a bound comes only from pricing the
# duals.


cdef struct Column:
    const int* entries   # each names a row
    const double* signs  # the coefficient of each entry, or NULL if all are 1
    int length
    double gain


cdef inline void add_load(
    const Column* column, int shift, double load, double* prices
) noexcept nogil:
    cdef int entry
    for entry in range(column.length):
        prices[column.entries[entry] >> shift] += (
            load * column.signs[entry] if column.signs else load
        )


cdef inline void ascend_columns(
    const Column* columns,
    int count,
    int shift,
    double largest_value,
    double* values,
    double* duals,
    double* prices,
    int rows,
    double penalty,
    int steps,
) noexcept nogil:
    """Each step is two passes of coordinate ascent on the augmented Lagrangian, then new duals.

    An entry's row is ``entry >> shift``. `prices` must come in as ``duals - penalty * limits``;
    from then on it also holds `penalty` times each row's load.
    """
    cdef const Column* column
    cdef int index, entry, row, done
    cdef double profit, price, change
    for index in range(count):
        add_load(&columns[index], shift, penalty * values[index], prices)
    for done in range(2 * steps):
        for index in range(count):
            column = &columns[index]
            profit = column.gain
            for entry in range(column.length):
                price = max(prices[column.entries[entry] >> shift], 0.0)
                profit -= price * column.signs[entry] if column.signs else price
            change = max(profit / (penalty * column.length), -values[index])
            change = min(change, largest_value - values[index])
            if change != 0:
                values[index] += change
                add_load(column, shift, penalty * change, prices)
        if done & 1:
            for row in range(rows):
                change = max(prices[row], 0.0) - duals[row]
                duals[row] += change
                prices[row] += change
