cdef inline int across(int end, int size) noexcept nogil:
    """The end that faces `end` on a circle of `size` elements; element k has ends 2k, 2k+1."""
    if end & 1:
        return 0 if end == 2 * size - 1 else end + 1
    return 2 * size - 1 if end == 0 else end - 1


cdef inline int edge_at(int end, int size) noexcept nogil:
    """The edge that touches `end`; edge k joins elements k and k + 1."""
    return size - 1 if end == 0 else (end - 1) >> 1


cdef inline int end_at(const int* order, int slot) noexcept nogil:
    """The gene extremity in a slot."""
    return order[slot >> 1] ^ (slot & 1)


cdef inline void find_slots(const int* order, int start, int stop, int* slot) noexcept nogil:
    """Note the slot of each extremity at the positions from `start` to `stop`."""
    cdef int position
    for position in range(start, stop):
        slot[order[position]], slot[order[position] ^ 1] = 2 * position, 2 * position + 1


cdef inline void find_mates(const int* order, int size, int* mate) noexcept nogil:
    """Note the extremity that faces each extremity."""
    cdef int slot
    for slot in range(2 * size):
        mate[end_at(order, slot)] = end_at(order, across(slot, size))


cdef class BreakpointGraph:
    cdef int size, cycles, hurdle_count
    cdef int simple_hurdle   # a red edge of a hurdle that is no super hurdle, or -1
    cdef int[::1] storage
    cdef int* slot           # of each gene extremity
    cdef int* cycle          # of each red edge, named by its first red edge
    cdef int* component      # of each red edge, named likewise
    cdef int* harmless       # of each component: oriented or trivial, so never a hurdle
    cdef int* hurdles        # a red edge of each hurdle, in circular order
    cdef int* last           # of each cycle, and later each component: its last red edge
    cdef int* stack
    cdef int* runs           # of each unoriented component
    cdef int* relative       # the order that `distance_to` renumbered

    cdef int distance(self, const int* order, int size) noexcept nogil
    cdef int distance_to(self, const int* order, const int* target_slot, int size) noexcept nogil
    cdef int find_cycles(self, const int* order, int size) noexcept nogil
    cdef void find_components(self) noexcept nogil
    cdef int hurdle_cost(self) noexcept nogil
