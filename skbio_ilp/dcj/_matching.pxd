cimport cython


cdef enum:
    # The terminals of a path. An array of ends holds terminal t as ~t.
    TELOMERE_A, TELOMERE_B, UNMATCHED_A, UNMATCHED_B


cdef enum:
    # In place of a gene's partner.
    NONE = -1
    UNDECIDED = -2


cdef struct Tally:
    int pairs
    int cycles
    int singletons   # circles without a matched gene
    int paths[4][4]  # by their terminals, under both orders
    bint partial[2]  # of genomes A and B
    int pieces       # the first so many "circles" are linear pieces of the one partial genome


cdef inline void count_path(Tally* tally, int one, int other, int change) noexcept:
    tally.paths[one][other] += change
    if one != other:
        tally.paths[other][one] += change


cdef inline bint is_hidden(const Tally* tally, int side) noexcept:
    """Whether an unmatched gene of this side is passed over, as the other genome is partial."""
    return tally.partial[1 - (side & 1)]


cdef inline void count_joined_path(Tally* tally, int one, int other, int change) noexcept:
    """Count a path as it will be once the loose ends of a partial genome are joined."""
    cdef int low = min(one, other), high = max(one, other)
    if low <= TELOMERE_B and tally.partial[low] and (low ^ high) & 1 == 0:
        tally.cycles += change * (low == high)
    else:
        count_path(tally, one, other, change)


cdef inline void count_unanchored(Tally* tally, int circle, int change) noexcept:
    """Count a circle, or a piece, that has no matched gene."""
    if circle < tally.pieces:
        count_path(tally, TELOMERE_A + tally.partial[1], UNMATCHED_A + tally.partial[1], 2 * change)
    else:
        tally.singletons += change


cdef inline int cost_of(const Tally* tally) noexcept:
    """Twice the distance, before it is rounded up."""
    return (
        2 * (tally.pairs - tally.cycles + tally.singletons)
        + tally.paths[UNMATCHED_A][UNMATCHED_B]
        + max(tally.paths[TELOMERE_A][UNMATCHED_A], tally.paths[TELOMERE_B][UNMATCHED_A])
        + max(tally.paths[TELOMERE_A][UNMATCHED_B], tally.paths[TELOMERE_B][UNMATCHED_B])
        - tally.paths[TELOMERE_A][TELOMERE_B]
    )


@cython.final
cdef class Graph:
    cdef readonly int size
    cdef readonly int[::1] side      # of each gene: 2 * its family, plus 1 in genome B
    cdef readonly int[::1] circle    # of each gene; NONE on a line that is no piece
    cdef readonly int[::1] first     # side s has members[first[s]:first[s + 1]]
    cdef readonly int[::1] members
    # These four and the tally change with each decision; `state` is all four.
    cdef readonly int[::1] link      # of each undecided end: where its fixed path leads
    cdef readonly int[::1] partner   # of each gene
    cdef readonly int[::1] undecided # for each side, the number of such genes
    cdef readonly int[::1] anchors   # for each circle, the number of matched genes
    cdef int[::1] state
    cdef Tally tally
    cdef int[::1] fresh              # a stack of ends whose links the closing rule has not seen
    cdef int fresh_count
    cdef int[::1] seen               # a mark for each gene and each circle, for `known_cost`

    cdef void join(self, int one, int other) noexcept
    cdef inline void splice(self, int one, int other) noexcept
    cdef void set_partner(self, int gene, int other) noexcept
    cdef int next_undecided(self, int side) noexcept
    cdef void settle(self, int side) noexcept
    cdef bint may_give_way(self, int gene) noexcept
    cdef void close(self) noexcept
    cdef int known_cost(self) noexcept
    cdef int pass_over(self, int end) noexcept
    cpdef int bound(self) noexcept
