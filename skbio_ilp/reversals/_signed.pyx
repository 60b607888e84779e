"""Signed orders: their codes, their distance in near-linear time, and a shortest scenario.

An order is a circle of codes ``2 * gene + (1 if reversed else 0)`` with genes 0..size-1, and the
target is 0, 1, 2, ... A linear order is a circle with one more gene, the cap. A code is also the
gene's left extremity (2g its tail, 2g + 1 its head), and position k has the slots 2k and 2k + 1.
Red edges join neighbours in the order, blue edges neighbours in the target.

Hannenhalli and Pevzner (1999) proved that distance = size - cycles + hurdles, plus 1 for a
fortress. The steps must run in the order that `distance` has, since each reads the arrays of the
last; the .pxd file describes those.
"""

cimport cython

import numpy as np

cdef int ABSENT = -1

_PIECE = np.dtype([(field, np.intc) for field in ("first", "size", "position", "flipped")])

cdef int REVERSALS_BETWEEN_POLLS = 64
# Waking pairs takes time too, so a search puts none to sleep until it has seen this many.
cdef int PATIENCE = 200


cdef class BreakpointGraph:
    """Reusable workspace for orders of up to `capacity` genes."""

    def __init__(self, int capacity):
        cdef Py_ssize_t stride = capacity + 1
        self.storage = np.empty(10 * stride, dtype=np.intc)
        self.cycle = &self.storage[0]
        self.component = self.cycle + stride
        self.harmless = self.component + stride
        self.hurdles = self.harmless + stride
        self.last = self.hurdles + stride
        self.stack = self.last + stride
        self.runs = self.stack + stride
        self.relative = self.runs + stride
        self.slot = self.relative + stride

    cdef int distance(self, const int* order, int size) noexcept nogil:
        self.find_cycles(order, size)
        self.find_components()
        return size - self.cycles + self.hurdle_cost()

    cdef int distance_to(self, const int* order, const int* target_slot, int size) noexcept nogil:
        """The distance to any target, given the slot of each extremity there."""
        cdef int position
        for position in range(size):
            self.relative[position] = target_slot[order[position]]
        return self.distance(self.relative, size)

    cdef int find_cycles(self, const int* order, int size) noexcept nogil:
        """Label and count the cycles; `size` minus the count is a lower bound on the distance."""
        cdef int position, first, edge, end, last
        cdef bint oriented
        self.size = size
        self.cycles = 0
        for position in range(size):
            self.slot[order[position]] = 2 * position
            self.slot[order[position] ^ 1] = 2 * position + 1
            self.cycle[position] = -1
        for first in range(size):
            if self.cycle[first] >= 0:
                continue
            self.cycles += 1
            edge = last = first
            end = 2 * first + 1
            oriented = False
            while self.cycle[edge] < 0:
                self.cycle[edge] = first
                last = max(last, edge)
                oriented |= not end & 1
                end = across(end, size)
                end = self.slot[across(end_at(order, end), size)]
                edge = edge_at(end, size)
            self.last[first] = last
            self.harmless[first] = oriented or last == first
        return self.cycles

    cdef void find_components(self) noexcept nogil:
        """Merge interleaving cycles in one scan, with a stack of the components still open."""
        cdef int edge, root, inner, depth = 0
        cdef int* parent = self.component
        for edge in range(self.size):
            root = parent[edge] = self.cycle[edge]
            if root == edge:
                self.stack[depth] = edge
                depth += 1
            while parent[root] != root:
                parent[root] = parent[parent[root]]
                root = parent[root]
            while self.stack[depth - 1] != root:
                depth -= 1
                inner = self.stack[depth]
                parent[inner] = root
                self.last[root] = max(self.last[root], self.last[inner])
                self.harmless[root] |= self.harmless[inner]
            if self.last[root] == edge:
                depth -= 1
        for edge in range(self.size):
            parent[edge] = parent[parent[edge]]

    cdef int hurdle_cost(self) noexcept nogil:
        """Hurdles, plus one for a fortress.

        Read the unoriented components around the circle: a hurdle is one that forms a single run.
        It is a super hurdle if removing it would join another component's only two runs.
        """
        cdef int edge, index, before, after, count = 0
        cdef int* run_edge = self.stack
        cdef int* component = self.component
        for edge in range(self.size):
            if self.harmless[component[edge]]:
                continue
            if count == 0 or component[run_edge[count - 1]] != component[edge]:
                run_edge[count] = edge
                self.runs[component[edge]] = 0
                count += 1
        if count > 1 and component[run_edge[0]] == component[run_edge[count - 1]]:
            count -= 1
        for index in range(count):
            self.runs[component[run_edge[index]]] += 1
        self.hurdle_count = 0
        self.simple_hurdle = -1
        for index in range(count):
            edge = run_edge[index]
            if self.runs[component[edge]] > 1:
                continue
            self.hurdles[self.hurdle_count] = edge
            self.hurdle_count += 1
            before = component[run_edge[(index + count - 1) % count]]
            after = component[run_edge[(index + 1) % count]]
            if before != after or self.runs[before] != 2:
                self.simple_hurdle = edge
        if self.hurdle_count & 1 and self.simple_hurdle < 0:
            return self.hurdle_count + 1
        return self.hurdle_count


def signed_distance(const int[::1] order):
    """The fewest reversals that sort a signed circular order."""
    cdef int size = order.shape[0]
    return BreakpointGraph(size).distance(&order[0], size) if size else 0


def distances_from(const int[::1] target, const int[:, ::1] orders, bint has_signs, bint capped):
    """An upper and a lower bound on the distance from each circular order to `target`.

    Signed, both are the distance. Unsigned, they are the distance of one likely signing, and half
    of the breakpoints. If `capped`, all start with the cap.

    Each row of `orders` is renumbered so that the target is sorted. The unsigned bounds hold
    because a signed scenario also sorts the unsigned genes, and a reversal mends at most two
    breakpoints.
    """
    cdef int size = target.shape[0], position
    cdef Py_ssize_t row
    bounds = np.zeros((2, orders.shape[0]), dtype=np.intc)
    if size == 0:
        return bounds
    cdef int[:, ::1] found = bounds
    cdef int[::1] slot = np.empty(2 * size, dtype=np.intc)
    cdef int[::1] order = np.empty(size, dtype=np.intc)
    cdef BreakpointGraph graph = BreakpointGraph(size)
    with nogil:
        find_slots(&target[0], 0, size, &slot[0])
        for row in range(orders.shape[0]):
            for position in range(size):
                order[position] = slot[orders[row, position]]
            if has_signs:
                found[0, row] = found[1, row] = graph.distance(&order[0], size)
            else:
                found[1, row] = (sign_by_strips(&order[0], size, capped) + 1) // 2
                found[0, row] = graph.distance(&order[0], size)
    return bounds


cdef int sign_by_strips(int* order, int size, bint capped) noexcept nogil:
    """Reverse the genes of the falling strips, and count the breakpoints. A cap never turns."""
    cdef int position, following, step, breakpoints = 0
    cdef bint at_cap
    if size < 3:
        return 0
    for position in range(size):
        following = position + 1 if position + 1 < size else 0
        step = (order[following] >> 1) - (order[position] >> 1)
        at_cap = capped and (position == 0 or following == 0)
        if not at_cap and (step == -1 or step == size - 1):
            order[position] |= 1
            order[following] |= 1
        elif step != 1 and step != 1 - size:
            breakpoints += 1
    return breakpoints


cdef Py_ssize_t as_number(str gene, Py_ssize_t start, Py_ssize_t largest):
    """The name `gene[start:]` as a number from 1 to `largest`, or else 0. "07" is not 7."""
    cdef Py_ssize_t index, digit, number = 0
    for index in range(start, len(gene)):
        digit = ord(gene[index]) - ord("0")
        number = 10 * number + digit
        if not (0 <= digit <= 9 and 1 <= number <= largest):
            return 0
    return number


def relative_codes(tuple genes, tuple target):
    """For each gene, 2 * its position in `target`, plus 1 if it lies on the other strand there.

    None unless both hold the same names, once each.
    """
    cdef Py_ssize_t size = len(genes), position, number
    if len(target) != size:
        return None
    # These two tables hold the target's code of each name; numbered genes need no hashing. A code
    # is taken out when it is used, so the result is a permutation, on which the other kernels rely.
    cdef int[::1] by_number = np.full(size + 1, ABSENT, dtype=np.intc)
    cdef dict by_name = {}
    cdef str gene
    cdef int minus, code
    for position in range(size):
        gene = target[position]
        minus = gene[0] == "-"
        number = as_number(gene, minus, size)
        if number:
            by_number[number] = 2 * position + minus
        else:
            by_name[gene[minus:]] = 2 * position + minus
    result = np.empty(size, dtype=np.intc)
    cdef int[::1] codes = result
    for position in range(size):
        gene = genes[position]
        minus = gene[0] == "-"
        number = as_number(gene, minus, size)
        if number:
            code, by_number[number] = by_number[number], ABSENT
        else:
            code = by_name.pop(gene[minus:], ABSENT)
        if code == ABSENT:
            return None
        codes[position] = code ^ minus
    return result


cdef struct Piece:
    int first     # in `codes`
    int size
    int position  # of its left end in the order
    int flipped


@cython.final
cdef class Pieces:
    """A signed order that finds a gene in constant time, and reverses a span in about √size steps.

    A reversal splits the order into pieces and moves only those. When there are `most`, it is
    written out as one piece again. In between, `codes` never changes: the order is always the
    pieces of `row` from left to right, each a stretch of `codes` that is read backwards if it is
    `flipped`.
    """

    cdef int size, count, most
    cdef int first_new      # the last reversal split off the pieces from this number on
    cdef int[::1] codes     # the order when it was last written out
    cdef int[::1] index     # of each gene in `codes`: 2 * index + (1 if reversed there else 0)
    cdef int[::1] piece_of  # of each gene
    cdef int[::1] row       # the pieces from left to right
    cdef Piece[::1] pieces

    def __init__(self, order):
        self.size = len(order)
        # More pieces make each reversal slower, and writing out rarer.
        self.most = 4 + int(2 * self.size**0.5)
        self.index, self.piece_of = np.empty((2, self.size), dtype=np.intc)
        self.row, self.pieces = np.empty(self.most, dtype=np.intc), np.empty(self.most, _PIECE)
        self.start_from(np.array(order, dtype=np.intc))

    cdef void start_from(self, int[::1] codes) noexcept:
        cdef int index
        for index in range(self.size):
            self.index[codes[index] >> 1] = 2 * index + (codes[index] & 1)
        self.piece_of[:] = 0
        self.codes, self.count, self.row[0], self.pieces[0] = codes, 1, 0, Piece(0, self.size, 0, 0)

    cdef int[::1] written_out(self):
        cdef int[::1] order = np.empty(self.size, dtype=np.intc)
        cdef int number, offset
        cdef Piece piece
        for number in range(self.count):
            piece = self.pieces[number]
            for offset in range(piece.size):
                order[piece.position + _along(piece, offset)] = (
                    self.codes[piece.first + offset] ^ piece.flipped
                )
        return order

    cdef int rank_at(self, int position) noexcept:
        """Where in `row` the piece is that holds a position."""
        cdef int low = 0, high = self.count, middle
        while high - low > 1:
            middle = (low + high) >> 1
            if self.pieces[self.row[middle]].position <= position:
                low = middle
            else:
                high = middle
        return low

    cdef int place(self, int gene) noexcept:
        """2 * position + (1 if reversed else 0). Gene `size` stands for gene 0 at the far end."""
        if gene == self.size:
            return 2 * self.size
        cdef Piece piece = self.pieces[self.piece_of[gene]]
        cdef int position = piece.position + _along(piece, (self.index[gene] >> 1) - piece.first)
        return 2 * position + ((self.index[gene] & 1) ^ piece.flipped)

    cdef int split(self, int position) noexcept:
        """Let a piece begin at `position`, and return its rank."""
        if position == self.size:
            return self.count
        cdef int rank = self.rank_at(position), old = self.row[rank], new = self.count, k
        cdef Piece left = self.pieces[old], right = left
        if left.position == position:
            return rank
        left.size = position - left.position
        right.position, right.size = position, right.size - left.size
        if left.flipped:
            left.first += right.size
        else:
            right.first += left.size
        for k in range(self.count, rank + 1, -1):
            self.row[k] = self.row[k - 1]
        self.count += 1
        # The smaller part gets the new number, since `piece_of` must change for each of its genes.
        self.row[rank], self.row[rank + 1] = (new, old) if left.size < right.size else (old, new)
        self.pieces[self.row[rank]], self.pieces[self.row[rank + 1]] = left, right
        for k in range(self.pieces[new].first, self.pieces[new].first + self.pieces[new].size):
            self.piece_of[self.codes[k] >> 1] = new
        return rank + 1

    cdef int reverse(self, int start, int stop) except -1:
        if self.count + 2 > self.most:
            self.start_from(self.written_out())
        self.first_new = self.count
        cdef int low = self.split(start), high = self.split(stop), k
        cdef int* row = &self.row[0]
        cdef Piece* piece
        for k in range(low, high):
            piece = &self.pieces[row[k]]
            piece.position = start + stop - piece.position - piece.size
            piece.flipped ^= 1
        for k in range((high - low) // 2):
            row[low + k], row[high - 1 - k] = row[high - 1 - k], row[low + k]
        return 0


cdef inline int _along(Piece piece, int offset) noexcept:
    """Convert an offset between the piece as it is stored and the piece as it lies now."""
    return piece.size - 1 - offset if piece.flipped else offset


cdef class _Pending:
    """The pairs still to be joined. One that lies within a piece sleeps until that is split."""

    cdef Pieces order
    cdef int[::1] pairs  # the first `count` are pending, and the first `awake` of them awake
    cdef int[::1] slot   # of each pair in `pairs`
    cdef unsigned char[::1] asleep
    cdef int count, awake, cursor

    def __init__(self, Pieces order):
        self.order = order
        self.count = self.awake = order.size
        self.pairs, self.slot = np.tile(np.arange(order.size, dtype=np.intc), (2, 1))
        self.asleep = np.zeros(order.size, dtype=np.uint8)

    cdef inline void move(self, int pair, int slot) noexcept:
        cdef int other = self.pairs[slot]
        self.pairs[self.slot[pair]], self.slot[other] = other, self.slot[pair]
        self.pairs[slot], self.slot[pair] = pair, slot

    cdef inline bint parted(self, int pair) noexcept:
        return (
            pair + 1 == self.order.size
            or self.order.piece_of[pair] != self.order.piece_of[pair + 1]
        )

    cdef void wake(self) noexcept:
        """Wake the pairs that the last reversal has parted. Call this after each reversal."""
        cdef int number, index, gene, pair
        cdef Piece piece
        for number in range(self.order.first_new, self.order.count):
            if self.awake == self.count:
                return
            piece = self.order.pieces[number]
            for index in range(piece.first, piece.first + piece.size):
                gene = self.order.codes[index] >> 1
                for pair in range(max(gene - 1, 0), gene + 1):
                    if self.asleep[pair] and self.parted(pair):
                        self.move(pair, self.awake)
                        self.awake, self.asleep[pair] = self.awake + 1, False

    cdef int take_oriented(self) noexcept:
        """Remove an oriented pair, and the adjacent ones met on the way; -1 if there is none."""
        cdef int pair, first, second, unseen = self.awake, patient_until = self.awake - PATIENCE
        cdef bint oriented, finished
        while unseen:
            unseen -= 1
            if unseen < patient_until:
                # The cursor rotates, so that a long search does not begin with the pairs that the
                # last search found unoriented.
                self.cursor = self.cursor + 1 if self.cursor < unseen else 0
                self.move(self.pairs[self.cursor], unseen)
            pair = self.pairs[unseen]
            first, second = self.order.place(pair), self.order.place(pair + 1)
            oriented = (first ^ second) & 1
            finished = oriented or second - first == (-2 if first & 1 else 2)
            if finished or (unseen < patient_until and not self.parted(pair)):
                self.awake -= 1
                self.move(pair, self.awake)
                self.asleep[pair] = not finished
            if finished:
                self.count -= 1
                self.move(pair, self.count)
            if oriented:
                return pair
        return -1


cdef class _Sorter:
    """An order that starts with gene +0, which never moves. Pair g is genes g and g + 1."""

    cdef int size, reversals
    cdef Pieces order
    cdef object poll

    def __init__(self, order, poll):
        self.size, self.order, self.poll = len(order), Pieces(order), poll

    cdef tuple reverse(self, int start, int stop):
        self.order.reverse(start, stop)
        self.reversals += 1
        if self.reversals % REVERSALS_BETWEEN_POLLS == 0:
            self.poll()
        return start, stop

    cdef inline bint oriented(self, int pair) noexcept:
        return (self.order.place(pair) ^ self.order.place(pair + 1)) & 1

    cdef tuple join(self, int pair):
        """Apply the reversal that makes an oriented pair adjacent, and return its span."""
        cdef int first = self.order.place(pair), second = self.order.place(pair + 1)
        cdef int head = (first >> 1) + 1 - (first & 1), tail = (second >> 1) + (second & 1)
        return self.reverse(min(head, tail), max(head, tail))

    cdef list clear_hurdles(self):
        cdef BreakpointGraph graph = BreakpointGraph(self.size)
        cdef int[::1] order
        cdef int* hurdles = graph.hurdles
        cdef int first, second, count
        cdef list spans = []
        while True:
            order = self.order.written_out()
            graph.distance(&order[0], self.size)
            count = graph.hurdle_count
            if count == 0:
                return spans
            if count & 1 and graph.simple_hurdle >= 0:
                # Orient the hurdle, between the two red edges that one blue edge joins.
                first = graph.simple_hurdle
                second = edge_at(graph.slot[across(order[first] ^ 1, self.size)], self.size)
                spans.append(self.reverse(min(first, second) + 1, max(first, second) + 1))
            elif count <= 3:
                spans.append(self.reverse(hurdles[0] + 1, hurdles[1] + 1))
            else:
                # Merging two hurdles with others on both sides makes no new one, so a third of
                # them can stay in between while the rest go at once.
                for first in range(0, count - 2, 3):
                    spans.append(self.reverse(hurdles[first] + 1, hurdles[first + 2] + 1))

    cdef list order_of_pairs(self):
        """The pairs to join, in turn, when there is no hurdle. Leaves the order scrambled.

        Join oriented pairs blindly. When only unoriented ones are left, undo reversals until one
        of those is oriented and go on from there: what was undone stays valid afterwards.
        """
        cdef _Pending pending = _Pending(self.order)
        cdef int pair
        cdef bint undoing = False
        cdef list done = [], spans = [], postponed = []
        while True:
            pair = pending.take_oriented()
            if pair >= 0:
                undoing = False
                done.append(pair)
                spans.append(self.join(pair))
                pending.wake()
                continue
            # An odd number of inserted reversals has done the work of the next postponed one.
            if not undoing and postponed and not self.oriented(postponed[len(postponed) - 1]):
                postponed.pop()
            if pending.count == 0:
                return done + postponed[::-1]
            undoing = True
            start, stop = spans.pop()
            self.reverse(start, stop)
            pending.wake()
            postponed.append(done.pop())


def signed_scenario(order, poll):
    """The (start, stop) spans that sort `order`, which starts with +0. `poll()` may raise.

    Hurdles go first (Hannenhalli and Pevzner 1999); the oriented rest is sorted without any test
    for safe reversals (Tannier, Bergeron and Sagot 2007).

    Each reversal lowers the distance by one: it removes hurdles, or it joins a pair and adds a
    cycle. The caller checks that there are as many as the distance, and replays them.
    """
    cdef _Sorter sorter = _Sorter(order, poll)
    cdef list spans = sorter.clear_hurdles()
    cdef list pairs = _Sorter(sorter.order.written_out(), poll).order_of_pairs()
    return spans + [sorter.join(pair) for pair in pairs]
