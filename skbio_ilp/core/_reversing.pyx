"""Lists and chromosomes that are split, joined and reversed in logarithmic time.

A list is a treap: `left` and `right` are each node's children, `size` counts its subtree, and a
random `priority` keeps the tree shallow. A reversal only marks a subtree as `owed`; every node is
settled before its children are read. The reversal solver does not use this, so it can check a
scenario of that solver.
"""

cimport cython
from libc.stdint cimport uint8_t

import numpy as np

cdef enum:
    TELOMERE = -1


@cython.final
cdef class Treap:
    """Trees whose nodes 1..size, read from left to right, are the lists. Node 0 is no node."""

    cdef int[::1] left, right, size, priority
    cdef int[::1] parent       # 0 at a root
    cdef uint8_t[::1] flipped  # the node itself
    cdef uint8_t[::1] owed     # a reversal of the whole subtree, not yet carried out

    def __init__(self, int size):
        self.left, self.right, self.size, self.parent = np.zeros((4, size + 1), np.intc)
        self.flipped, self.owed = np.zeros((2, size + 1), np.uint8)
        self.priority = np.random.default_rng(0).permutation(size + 1).astype(np.intc)
        self.size[1:] = 1

    cdef void settle(self, int node) noexcept:
        if self.owed[node]:
            self.left[node], self.right[node] = self.right[node], self.left[node]
            self.owed[self.left[node]] ^= 1
            self.owed[self.right[node]] ^= 1
            self.flipped[node] ^= 1
            self.owed[node] = False

    cdef int counted(self, int node) noexcept:
        self.size[node] = self.size[self.left[node]] + 1 + self.size[self.right[node]]
        self.parent[self.left[node]] = self.parent[self.right[node]] = node
        self.parent[node] = 0
        return node

    cdef (int, int) split(self, int node, int count) noexcept:
        """The trees of the first `count` items and of the rest."""
        cdef int head, tail
        if node == 0:
            return 0, 0
        self.settle(node)
        if count <= self.size[self.left[node]]:
            head, tail = self.split(self.left[node], count)
            self.left[node] = tail
            return head, self.counted(node)
        head, tail = self.split(self.right[node], count - self.size[self.left[node]] - 1)
        self.right[node] = head
        return self.counted(node), tail

    cdef int join(self, int head, int tail) noexcept:
        if head == 0 or tail == 0:
            return head + tail
        if self.priority[head] > self.priority[tail]:
            self.settle(head)
            self.right[head] = self.join(self.right[head], tail)
            return self.counted(head)
        self.settle(tail)
        self.left[tail] = self.join(head, self.left[tail])
        return self.counted(tail)

    cdef (int, int) locate(self, int node) noexcept:
        """The node's root and its place in that list. It is left settled."""
        cdef int above = self.parent[node], root = node, before = 0
        if above:
            root, before = self.locate(above)
            if self.right[above] == node:
                before += 1
            else:
                before -= self.size[node]
        self.settle(node)
        return root, before + self.size[self.left[node]]

    cdef int read(self, int node, list indices) except -1:
        if node:
            self.settle(node)
            self.read(self.left[node], indices)
            indices.append(-node if self.flipped[node] else node - 1)
            self.read(self.right[node], indices)
        return 0


def reversed_indices(int size, spans):
    """Reverse each (start, stop) of 0..size-1 in turn; ``~i`` is i on the other strand."""
    cdef Treap treap = Treap(size)
    cdef int root = 0, node, start, stop, head, middle, tail
    for node in range(1, size + 1):
        root = treap.join(root, node)
    for start, stop in spans:
        head, tail = treap.split(root, stop)
        head, middle = treap.split(head, start)
        treap.owed[middle] ^= 1
        root = treap.join(treap.join(head, middle), tail)
    indices = []
    treap.read(root, indices)
    return indices


@cython.final
cdef class Karyotype:
    """Chromosomes under DCJs, which tell the relative place and direction of two gene ends.

    Each chromosome is a list of the treap, with gene g as node g + 1, and `circular` is kept at its
    root. An end *faces right* if it is the head of a gene that is not flipped, or the tail of one
    that is.
    """

    cdef Treap treap
    cdef char[::1] circular
    cdef readonly list beside  # of each end

    def __init__(self, list beside):
        cdef int end
        self.treap = Treap(len(beside) // 2)
        self.circular = np.zeros(len(beside) // 2 + 1, np.byte)
        self.beside = [TELOMERE] * len(beside)
        for end in range(len(beside)):
            if beside[end] > end:
                self.join(end, beside[end])

    cpdef (int, int, bint, bint) locate(self, int end):
        """The end's chromosome, its gene's place, whether it faces right and is on a circle."""
        cdef int node = (end >> 1) + 1, root, place
        root, place = self.treap.locate(node)
        return root, place, (end & 1) != self.treap.flipped[node], self.circular[root]

    def size(self, int chromosome):
        return self.treap.size[chromosome]

    cdef int turn(self, int end, bint right) except -1:
        """Turn the end's chromosome so that it faces right, or left. Returns the root."""
        cdef int root
        cdef bint faces_right
        root, _, faces_right, _ = self.locate(end)
        self.treap.owed[root] ^= faces_right != right
        return root

    cpdef cut(self, int end):
        cdef int root, place, head, tail, other = self.beside[end]
        if other == TELOMERE:
            return
        self.beside[end] = self.beside[other] = TELOMERE
        self.turn(end, True)
        root, place, _, _ = self.locate(end)
        head, tail = self.treap.split(root, place + 1)
        if self.circular[root]:
            head = tail = self.treap.join(tail, head)
        self.circular[head] = self.circular[tail] = False

    cpdef join(self, int one, int other):
        """Join two telomeres."""
        if one == TELOMERE or other == TELOMERE:
            return
        self.beside[one], self.beside[other] = other, one
        cdef int head = self.turn(one, True), tail = self.turn(other, False)
        if head == tail:
            self.circular[head] = True
        else:
            self.circular[self.treap.join(head, tail)] = False
