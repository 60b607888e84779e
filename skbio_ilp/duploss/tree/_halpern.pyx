"""The inner loop of `halpern`. The primal and the dual take the same kind of step."""

cimport cython

import numpy as np


@cython.final
cdef class Side:
    """A point in a box, whose gradient is `costs` less `matrix` times a point of the other side."""

    cdef const int[::1] starts, columns
    cdef const float[::1] entries, costs, lows, highs, steps
    cdef float[::1] gradient
    cdef readonly float[::1] point, anchor, reflection

    def __init__(self, matrix, costs, lows, highs, steps, start):
        self.starts, self.columns = matrix.indptr.astype(np.intc), matrix.indices.astype(np.intc)
        self.entries = matrix.data.astype(np.float32)
        self.costs, self.lows, self.highs, self.steps = np.float32([costs, lows, highs, steps])
        self.point, self.anchor, self.reflection, self.gradient = np.float32([start] * 4)

    def step(self, const float[::1] other, float length, float pull):
        """Reflect the point in its projected gradient step, and `pull` it towards the anchor."""
        cdef Py_ssize_t k, entry, size = self.point.shape[0]
        cdef float value
        cdef const int *starts = &self.starts[0]
        cdef const int *columns = &self.columns[0]
        cdef const float *entries = &self.entries[0]
        cdef const float *costs = &self.costs[0]
        cdef const float *lows = &self.lows[0]
        cdef const float *highs = &self.highs[0]
        cdef const float *steps = &self.steps[0]
        cdef float *gradient = &self.gradient[0]
        cdef float *point = &self.point[0]
        cdef float *anchor = &self.anchor[0]
        cdef float *reflection = &self.reflection[0]
        for k in range(size):
            value = costs[k]
            for entry in range(starts[k], starts[k + 1]):
                value -= entries[entry] * other[columns[entry]]
            gradient[k] = value
        # The compiler vectorises these loops only if they are apart.
        for k in range(size):
            value = point[k] - length * steps[k] * gradient[k]
            value = min(max(value, lows[k]), highs[k])
            reflection[k] = value + value - point[k]
        for k in range(size):
            point[k] = reflection[k] + pull * (anchor[k] - reflection[k])
