"""The alternating cycles of a partly signed order: pricing them, and packing them.

Row k of the LP is the red edge after position k, and row size + g the blue edge after gene g. Arcs
2 * row and 2 * row + 1 are that edge forwards and backwards. A column is a closed path of arcs,
as C ints in a bytes object; it may use an edge in both directions.

Every cycle of every completion of the signs is a column. So if no column is lighter than 1, the
weights add up to at least the number of cycles. `price` makes any duals into such weights.
"""

from libc.math cimport INFINITY, log
from libc.stdint cimport uint64_t

import numpy as np

from ...core.ascent cimport Column, ascend_columns
from ...core.incumbent import round_up
from ...core.pseudorandom cimport uniform
from ._signs cimport FREE, MINUS, PLUS

# This is added to every weight, so that the shortest of equally light columns wins.
cdef double TIE_BREAK = 1e-8
# A column must be this much too light to be added: more than the LP's own tolerance.
cdef double VIOLATION = 1e-5
# The margin far exceeds the rounding error of any sum of weights, and only weakens a bound.
cdef double MARGIN = 1e-6
cdef Py_ssize_t WORK_BETWEEN_POLLS = 1 << 18
# These cap a cycle's edges and a search's steps. Higher caps give a fuller pool, but take longer.
cdef int LONGEST_CYCLE = 48
cdef int EFFORT_PER_EDGE = 1 << 20

cdef extern from *:
    int lowest_bit "__builtin_ctzll"(unsigned long long) nogil


cdef Py_ssize_t PACKING_WORK_BETWEEN_POLLS = 1 << 22
# A move that loses a cycle is seldom accepted, so it is tried this many times less often, with odds
# that are as many times better.
cdef int RARITY = 8


cdef inline const int* arcs_of(object column, int* length) except NULL:
    """The arcs that a column's bytes hold; arc >> 1 is an arc's row."""
    length[0] = len(<bytes>column) // sizeof(int)
    return <const int*><const char*><bytes>column


cdef class _Ball:
    """Distances from the middle of one arc to the middles of the arcs near it."""

    cdef double[::1] distance
    cdef int[::1] previous, reached, queue
    cdef unsigned char[::1] queued
    cdef int count

    def __init__(self, int arcs):
        self.distance = np.full(arcs, INFINITY)
        self.previous, self.reached, self.queue = np.empty((3, arcs + 1), dtype=np.intc)
        self.queued = np.zeros(arcs, dtype=np.uint8)

    cdef void grow(
        self, int source, double radius, const int* onward, const double* weight
    ) noexcept:
        """Label the arcs within `radius` and their successors. Balls are too small for a heap."""
        cdef double* distance = &self.distance[0]
        cdef int* queue = &self.queue[0]
        cdef int* reached = &self.reached[0]
        cdef int* previous = &self.previous[0]
        cdef unsigned char* queued = &self.queued[0]
        cdef int index, arc, to, head = 0, tail = 1, count = 1, wrap = self.queue.shape[0]
        cdef double further
        for index in range(self.count):
            distance[reached[index]] = INFINITY
        distance[source] = 0
        reached[0] = queue[0] = source
        while head != tail:
            arc = queue[head]
            head = head + 1 if head + 1 < wrap else 0
            queued[arc] = False
            for index in range(2 * arc, 2 * arc + 2):
                to = onward[index]
                if to < 0:
                    continue
                further = distance[arc] + 0.5 * (weight[arc >> 1] + weight[to >> 1])
                if further >= distance[to]:
                    continue
                reached[count] = to
                count += distance[to] == INFINITY
                distance[to] = further
                previous[to] = arc
                if further <= radius and not queued[to]:
                    queued[to] = True
                    queue[tail] = to
                    tail = tail + 1 if tail + 1 < wrap else 0
        self.count = count


cdef class PricingGraph:
    """The arcs of the circle `genes`. Call `restrict` first, and whenever the signs change."""

    cdef readonly int size
    cdef int[::1] position    # that each arc arrives at
    cdef int[::1] successor   # of arc a under sign s, at 2a + s
    cdef int[::1] onward      # the same, but -1 where the signs forbid it
    cdef int[::1] scratch
    cdef _Ball forward, backward
    cdef int meeting
    cdef Py_ssize_t work

    def __init__(self, const int[::1] genes):
        cdef int size = genes.shape[0], position, side, sign, red, blue, gene
        self.size = size
        self.position = np.empty(4 * size, dtype=np.intc)
        self.successor, self.onward, self.scratch = np.empty((3, 8 * size), dtype=np.intc)
        self.forward, self.backward = _Ball(4 * size), _Ball(4 * size)
        for position in range(size):
            gene = genes[position]
            for side in range(2):
                red = 2 * position + 1 if side else 2 * ((position + size - 1) % size)
                for sign in range(2):
                    blue = 2 * gene + 1 if side ^ sign else 2 * ((gene + size - 1) % size)
                    blue += 2 * size
                    self.position[red] = self.position[blue] = position
                    self.successor[2 * red + sign] = blue ^ 1
                    self.successor[2 * blue + sign] = red ^ 1

    def restrict(self, const signed char[::1] signs):
        """Allow only the turns that agree with a partial signing."""
        cdef int turn
        for turn in range(8 * self.size):
            if signs[self.position[turn >> 1]] == (turn & 1) ^ 1:
                self.onward[turn] = -1
            else:
                self.onward[turn] = self.successor[turn]

    cdef double lightest(self, int first, int last, double limit, const double* weight) noexcept:
        """The weight of the lightest path between the middles of two arcs, but at most `limit`.

        Searches from both ends; a path backwards is a path forwards over the opposite arcs.
        """
        cdef int index, arc
        cdef double total, best = limit
        self.forward.grow(first, limit / 2, &self.onward[0], weight)
        self.backward.grow(last ^ 1, limit / 2, &self.onward[0], weight)
        self.work += self.forward.count + self.backward.count
        for index in range(first == last, self.forward.count):
            arc = self.forward.reached[index]
            total = self.forward.distance[arc] + self.backward.distance[arc ^ 1]
            if total < best:
                best = total
                self.meeting = arc
        return best

    cdef bytes last_column(self, int source):
        cdef int arc = self.meeting, length = 0, index
        cdef int* column = &self.scratch[0]
        while arc != source:
            column[length] = arc
            length += 1
            arc = self.forward.previous[arc]
        for index in range(length // 2):
            column[index], column[length - 1 - index] = column[length - 1 - index], column[index]
        arc = self.meeting ^ 1
        while arc != source ^ 1:
            arc = self.backward.previous[arc]
            column[length] = arc ^ 1
            length += 1
        return (<char*>column)[:length * sizeof(int)]

    cdef void poll_if_due(self, poll):
        if self.work >= WORK_BETWEEN_POLLS:
            self.work = 0
            poll()

    def price(self, const double[::1] duals, poll):
        """Return the columns lighter than 1, and weights under which no column is lighter than 1.

        Each red edge in turn is raised by what its lightest column lacks. So the weights are
        feasible whatever `duals` is, and their sum bounds the cycles.
        """
        cdef int row
        cdef double lack
        cdef list columns = []
        result = np.empty(2 * self.size)
        cdef double[::1] weight = result
        for row in range(2 * self.size):
            weight[row] = (min(duals[row], 1.0) if duals[row] > 0 else 0.0) + TIE_BREAK
        cdef double[::1] open_weight = result.copy()
        for row in range(self.size):
            lack = 1 - self.lightest(2 * row, 2 * row, 1.0, &open_weight[0])
            weight[row] += lack
            # No column through this edge is light any more, so later searches can avoid it.
            open_weight[row] = INFINITY
            if lack > VIOLATION:
                columns.append(self.last_column(2 * row))
            self.poll_if_due(poll)
        return columns, result

    def most_cycles(self, const double[::1] weight):
        """The bound from feasible weights, rounded down in each connected part on its own."""
        cdef int first, row, turn, to, depth, cycles = 0
        cdef double total
        cdef int* stack = &self.scratch[0]
        cdef int* seen = stack + 2 * self.size
        self.scratch[:] = 0
        for first in range(self.size):
            if seen[first]:
                continue
            seen[first], stack[0], depth, total = True, first, 1, 0
            while depth:
                depth -= 1
                row = stack[depth]
                total += weight[row]
                for turn in range(4 * row, 4 * row + 4):
                    to = self.onward[turn] >> 1
                    if to >= 0 and not seen[to]:
                        seen[to] = True
                        stack[depth] = to
                        depth += 1
            cycles -= round_up(-total, 1, MARGIN * total)
        return cycles

    def fix_signs(
        self,
        const double[::1] weight,
        signed char[::1] signs,
        double slack,
        const unsigned char[:, ::1] suspect,
        poll,
    ):
        """Rule out each `suspect[sign, position]` that loses more than `slack` of the weights' sum.

        The cycles of a signing cover every edge, so their number is that sum less each cycle's
        excess over 1. A sign forces two turns, each on some cycle. Returns how many were fixed.
        """
        cdef int arc, sign, to, position, fixed = 0
        cdef double limit
        for arc in range(2 * self.size):
            position = self.position[arc]
            for sign in range(2):
                if signs[position] != FREE:
                    break
                if not suspect[sign, position]:
                    continue
                to = self.successor[2 * arc + sign]
                limit = 1 + slack + MARGIN - 0.5 * (weight[arc >> 1] + weight[to >> 1])
                if self.lightest(to, arc, limit, &weight[0]) >= limit:
                    signs[position] = sign ^ 1
                    fixed += 1
            self.poll_if_due(poll)
        return fixed

    def light_cycles(self, const double[::1] weight, double limit, Py_ssize_t most, poll):
        """The cycles lighter than `limit`, or None if they are more than `most`.

        For heuristics only: cycles too long or too costly to find are left out.
        """
        cdef int source, depth, arc, to, effort
        cdef int[::1] path = np.empty(LONGEST_CYCLE, dtype=np.intc), tried = path.copy()
        cdef double[::1] length = np.empty(LONGEST_CYCLE)
        cdef double[::1] open_weight = np.array(weight)
        cdef unsigned char[::1] used = np.zeros(2 * self.size, dtype=np.uint8)
        cdef double further
        cdef list cycles = []
        for source in range(0, 2 * self.size, 2):
            self.backward.grow(source ^ 1, limit / 2, &self.onward[0], &open_weight[0])
            path[0], tried[0], length[0], depth, effort = source, 0, 0, 0, 0
            used[:] = False
            used[source >> 1] = True
            while depth >= 0 and effort < EFFORT_PER_EDGE and len(cycles) <= most:
                arc = path[depth]
                if tried[depth] == 2:
                    used[arc >> 1] = False
                    depth -= 1
                    continue
                to = self.onward[2 * arc + tried[depth]]
                tried[depth] += 1
                effort += 1
                if to == source:
                    cycles.append((<char*>&path[0])[:(depth + 1) * sizeof(int)])
                if to < 0 or used[to >> 1] or depth + 1 == LONGEST_CYCLE:
                    continue
                further = length[depth] + 0.5 * (open_weight[arc >> 1] + open_weight[to >> 1])
                if further + min(self.backward.distance[to ^ 1], limit / 2) < limit:
                    depth += 1
                    path[depth], tried[depth], length[depth] = to, 0, further
                    used[to >> 1] = True
            # Every cycle through this edge has been seen.
            open_weight[source >> 1] = INFINITY
            self.work += effort + self.backward.count
            if len(cycles) > most:
                return None
            self.poll_if_due(poll)
        return cycles

    def allowed(self, list columns):
        """Which columns take only allowed turns."""
        result = np.ones(len(columns), dtype=np.bool_)
        cdef unsigned char[::1] allowed = result.view(np.uint8)
        cdef int index, step, arc, length
        cdef const int* arcs
        for index in range(len(columns)):
            arcs = arcs_of(columns[index], &length)
            arc = arcs[length - 1]
            for step in range(length):
                if self.onward[2 * arc] != arcs[step] and self.onward[2 * arc + 1] != arcs[step]:
                    allowed[index] = False
                    break
                arc = arcs[step]
        return result

    def sign_support(self, list columns, const double[::1] values):
        """How much of a fractional packing turns as plus (row 0) or minus at each position."""
        result = np.zeros((2, self.size))
        cdef double[:, ::1] support = result
        cdef int index, step, arc, length, sign
        cdef const int* arcs
        for index in range(len(columns)):
            if values[index] <= 0:
                continue
            arcs = arcs_of(columns[index], &length)
            arc = arcs[length - 1]
            for step in range(length):
                sign = PLUS if self.successor[2 * arc] == arcs[step] else MINUS
                support[sign, self.position[arc]] += 0.5 * values[index]
                arc = arcs[step]
        return result


def column_weights(list columns, const double[::1] weight):
    """The total weight of each column."""
    result = np.zeros(len(columns))
    cdef double[::1] totals = result
    cdef int index, step, length
    cdef const int* arcs
    for index in range(len(columns)):
        arcs = arcs_of(columns[index], &length)
        for step in range(length):
            totals[index] += weight[arcs[step] >> 1]
    return result


def column_entries(list columns, list unit_entries):
    """Each column's (row, coefficient) pairs. ``unit_entries[row]`` is a shared ``(row, 1.0)``."""
    cdef int[::1] uses = np.zeros(len(unit_entries), dtype=np.intc)
    cdef int step, length, row
    cdef const int* arcs
    cdef list entries, matrix = []
    for column in columns:
        arcs = arcs_of(column, &length)
        for step in range(length):
            uses[arcs[step] >> 1] += 1
        entries = []
        for step in range(length):
            row = arcs[step] >> 1
            if uses[row]:
                entries.append(unit_entries[row] if uses[row] == 1 else (row, <double>uses[row]))
                uses[row] = 0
        matrix.append(entries)
    return matrix


def ascend(list columns, double[::1] values, double[::1] duals, double penalty, int steps):
    """Move the columns' `values` and the rows' `duals` towards the optimum of the packing LP."""
    cdef int index, count = len(columns)
    cdef double[::1] prices = np.asarray(duals) - penalty
    cdef unsigned char[::1] storage = np.empty((count + 1) * sizeof(Column), np.uint8)
    cdef Column* table = <Column*>&storage[0]
    for index in range(count):
        table[index].entries = arcs_of(columns[index], &table[index].length)
        table[index].signs, table[index].gain = NULL, 1
    ascend_columns(
        table, count, 1, INFINITY, &values[0], &duals[0], &prices[0], len(duals), penalty, steps
    )


cdef class Packer:
    """Simulated annealing for many edge-disjoint cycles out of a pool.

    Cycle c uses the LP's rows ``rows[starts[c]:starts[c + 1]]``. Each chosen cycle has a seat, and
    each row at most one `owner`, so the chosen ones are always disjoint. No bound rests on this.

    A move puts one cycle in and takes out the one or two that are in its way.

    Sets of cycles are bit sets, so that a pass visits only the few cycles that can move.
    """

    cdef int count, words, chosen
    cdef int[::1] starts, rows
    cdef const double[::1] worth
    cdef uint64_t[:, ::1] through   # of each row: the cycles on it
    cdef uint64_t[:, ::1] rivals    # of each seat: the cycles that share a row with `described`
    cdef uint64_t[:, ::1] blocked   # the cycles with more than 0, 1 and 2 chosen ones in the way
    cdef int[::1] seated            # the chosen cycles; -1 for an empty seat
    cdef int[::1] described
    cdef int[::1] owner             # of each row: the seat of the chosen cycle on it, or -1
    cdef int[::1] vacant            # a stack of the empty seats, from index `chosen`
    cdef uint64_t state

    def __init__(self, list cycles, const double[::1] worth, int row_count):
        cdef int index, step, length, seats = row_count // 2
        cdef const int* arcs
        self.count = len(cycles)
        self.words = (self.count + 63) // 64
        self.worth = worth
        self.starts = np.zeros(self.count + 1, dtype=np.intc)
        self.rows = np.empty(sum(map(len, cycles)) // sizeof(int), dtype=np.intc)
        self.through = np.zeros((row_count, self.words), dtype=np.uint64)
        for index in range(self.count):
            arcs = arcs_of(cycles[index], &length)
            for step in range(length):
                self.rows[self.starts[index] + step] = arcs[step] >> 1
                self.through[arcs[step] >> 1, index >> 6] |= 1ULL << (index & 63)
            self.starts[index + 1] = self.starts[index] + length
        self.rivals = np.zeros((seats, self.words), dtype=np.uint64)
        self.blocked = np.zeros((3, self.words), dtype=np.uint64)
        self.seated, self.described = np.full((2, seats), -1, dtype=np.intc)
        self.vacant = np.arange(seats, dtype=np.intc)
        self.owner = np.full(row_count, -1, dtype=np.intc)
        self.state = 1

    cdef void take(self, int cycle) noexcept:
        cdef int step, seat = self.vacant[self.chosen]
        self.chosen += 1
        self.seated[seat] = cycle
        for step in range(self.starts[cycle], self.starts[cycle + 1]):
            self.owner[self.rows[step]] = seat

    cdef void drop(self, int seat) noexcept:
        cdef int step, cycle = self.seated[seat]
        self.chosen -= 1
        self.vacant[self.chosen] = seat
        self.seated[seat] = -1
        for step in range(self.starts[cycle], self.starts[cycle + 1]):
            self.owner[self.rows[step]] = -1

    cdef void find_rivals(self, int seat) noexcept:
        """Rows go two at a time, since a cycle has as many blue edges as red ones."""
        cdef int step, word, words = self.words, cycle = self.seated[seat]
        cdef uint64_t* rivals = &self.rivals[seat, 0]
        cdef const uint64_t* red
        cdef const uint64_t* blue
        for word in range(words):
            rivals[word] = 0
        for step in range(self.starts[cycle], self.starts[cycle + 1], 2):
            red, blue = &self.through[self.rows[step], 0], &self.through[self.rows[step + 1], 0]
            for word in range(words):
                rivals[word] |= red[word] | blue[word]
        self.described[seat] = cycle

    cdef void find_blocked(self) noexcept:
        cdef int seat, word, words = self.words
        cdef uint64_t* once = &self.blocked[0, 0]
        cdef uint64_t* twice = &self.blocked[1, 0]
        cdef uint64_t* thrice = &self.blocked[2, 0]
        cdef const uint64_t* rivals
        for word in range(words):
            once[word] = twice[word] = thrice[word] = 0
        for seat in range(self.seated.shape[0]):
            if self.seated[seat] < 0:
                continue
            if self.described[seat] != self.seated[seat]:
                self.find_rivals(seat)
            rivals = &self.rivals[seat, 0]
            for word in range(words):
                thrice[word] |= twice[word] & rivals[word]
                twice[word] |= once[word] & rivals[word]
                once[word] |= rivals[word]

    cdef void try_move(self, int cycle, double temperature, bint may_lose) noexcept:
        cdef int step, seat, first = -1, second = -1
        cdef double odds, gain = self.worth[cycle]
        for step in range(self.starts[cycle], self.starts[cycle + 1]):
            seat = self.owner[self.rows[step]]
            if seat < 0 or seat == first or seat == second:
                continue
            if second >= 0 or (first >= 0 and not may_lose) or self.seated[seat] == cycle:
                return
            first, second = seat, first
            gain -= self.worth[self.seated[seat]]
        odds = RARITY if second >= 0 else 1
        if gain < 0 and gain < temperature * log(uniform(&self.state) / odds):
            return
        if first >= 0:
            self.drop(first)
        if second >= 0:
            self.drop(second)
        self.take(cycle)

    def run(self, int passes, double temperature, poll):
        """Go on from the last packing; return the largest one seen."""
        cdef int done, word, cycle, most = 0
        cdef bint may_lose
        cdef uint64_t movable
        cdef Py_ssize_t work = 0
        cdef int[::1] best = self.seated.copy()
        for done in range(passes):
            self.find_blocked()
            for word in range(self.words):
                may_lose = (word + done) % RARITY == 0
                movable = ~self.blocked[1 + may_lose, word]
                while movable:
                    cycle = 64 * word + lowest_bit(movable)
                    movable &= movable - 1
                    if cycle < self.count:
                        self.try_move(cycle, temperature, may_lose)
            if self.chosen >= most:
                most = self.chosen
                best[:] = self.seated
            work += <Py_ssize_t>self.words * (self.chosen + 64)
            if work > PACKING_WORK_BETWEEN_POLLS:
                work = 0
                poll()
        return np.setdiff1d(best, [-1])
