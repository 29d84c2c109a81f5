"""Send each node's value along its arcs, straight from the list of arcs.

Sorting the arcs by node takes as long as ten or more such products, and many graphs need few more
in all. So the list is cut into chunks, and each chunk adds into its own copy of the nodes. The
chunks depend on the graph alone and are added in order, so the thread count changes no bit.

An undirected edge leads both ways, and an undirected loop one way. `out_weight` is the weight that
leaves each node, and `per_weight` its reciprocal, or 0 at a dead end.
"""

cimport cython
from cython.parallel cimport prange
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from fasref_fast.native._pace cimport begin_job, end_job
from fasref_fast.native._random cimport mix
from fasref_fast.native._runtime cimport arcs_of, reverse

cdef enum:
    # With fewer arcs, a second thread costs more than it saves.
    ARCS_FOR_THREADS = 40_000
    # `_pace` counts smaller steps. By this, a product of a millisecond always gets all threads.
    STEPS_PER_ARC = 20
    # More than two chunks must each have so many arcs a node, to pay for their copy of the nodes.
    ARCS_PER_NODE = 16
    # Up to this many arcs are taken strictly in order, so that nodes alike get scores alike.
    FEW_ARCS = 10_000


cdef inline void send(
    Arcs arcs, Py_ssize_t arc, const double* sent, double* got, bint is_directed
) noexcept nogil:
    cdef Py_ssize_t tail = arcs.tail[arc], head = arcs.head[arc]
    cdef double weight = arcs.weight[arc] if arcs.weight else 1.0
    got[head] += weight * sent[tail]
    if not is_directed and tail != head:
        got[tail] += weight * sent[head]


cdef inline void send_all(
    Arcs arcs, Py_ssize_t quarter, const double* sent, double* got, bint is_directed
) noexcept nogil:
    """Arcs in a row often share an end, and each would wait for the sum before it.

    So we walk through four quarters of the list side by side, and then take the rest.
    """
    cdef Py_ssize_t arc
    for arc in range(quarter):
        send(arcs, arc, sent, got, is_directed)
        send(arcs, arc + quarter, sent, got, is_directed)
        send(arcs, arc + 2 * quarter, sent, got, is_directed)
        send(arcs, arc + 3 * quarter, sent, got, is_directed)
    for arc in range(4 * quarter, arcs.m):
        send(arcs, arc, sent, got, is_directed)


cdef inline void send_either(
    Arcs arcs, Py_ssize_t quarter, const double* sent, double* got, bint is_directed
) noexcept nogil:
    """Each call is compiled into a loop of its own, with no test inside."""
    if is_directed:
        send_all(arcs, quarter, sent, got, True)
    else:
        send_all(arcs, quarter, sent, got, False)


@cython.final
cdef class Spreader:
    def __cinit__(self, graph, int threads):
        self.arena, self.graph = Arena(), graph
        self.arcs, self.is_directed = arcs_of(graph), graph.directed
        cdef Py_ssize_t n = self.arcs.n, m = self.arcs.m
        self.chunks, self.blocks = 1 if m < ARCS_FOR_THREADS else 2, (n + BLOCK - 1) // BLOCK
        while 1 < self.chunks < MOST_CHUNKS and m > 2 * self.chunks * (ARCS_PER_NODE * n + 50_000):
            self.chunks *= 2
        self.most_threads = min(threads, self.chunks)
        # NumPy asks for huge pages only for a large block, and many small pages are slow to get.
        self.out_weight = self.arena.doubles((3 + self.chunks) * n)
        self.per_weight, self.sent = self.out_weight + n, self.out_weight + 2 * n
        self.got, self.block_sums = self.sent + n, self.arena.doubles(2 * self.blocks)
        with nogil:
            self.weigh_nodes()

    cdef void weigh_nodes(self) noexcept nogil:
        """A node's out-weight is what it gets when all nodes send 1 against the arcs."""
        cdef int node, block, first
        for node in range(self.arcs.n):
            self.sent[node] = 1
        self.arcs = reverse(self.arcs)
        self.choose_threads()
        self.spread(False)
        self.arcs = reverse(self.arcs)
        for block in prange(self.blocks, num_threads=self.threads, schedule="static"):
            first = block * BLOCK
            for node in range(first, first + self.collect(block, self.out_weight + first)):
                self.per_weight[node] = 1 / self.out_weight[node] if self.out_weight[node] else 0

    cdef void choose_threads(self) noexcept nogil:
        """Call this before each step. It times the one before, as `_pace` needs."""
        if self.most_threads == 1:
            self.threads = 1
            return
        if self.pace.threads:
            end_job(&self.pace)
        cdef int64_t steps = STEPS_PER_ARC * (<int64_t>self.arcs.m + self.arcs.n)
        self.threads = begin_job(&self.pace, steps, self.most_threads)

    cdef double spread(self, bint with_product) noexcept nogil:
        """Fill `got`, which `collect` must then empty. Returns Σ sent · got, if that is wanted."""
        cdef double products[MOST_CHUNKS]
        cdef double product = 0
        cdef int chunk
        if self.chunks == 1:
            return self.spread_chunk(0, with_product)
        for chunk in prange(self.chunks, num_threads=self.threads, schedule="static"):
            products[chunk] = self.spread_chunk(chunk, with_product)
        for chunk in range(self.chunks):
            product += products[chunk]
        return product

    cdef double spread_chunk(self, int chunk, bint with_product) noexcept nogil:
        cdef Py_ssize_t first = <int64_t>self.arcs.m * chunk // self.chunks
        cdef Py_ssize_t end = <int64_t>self.arcs.m * (chunk + 1) // self.chunks
        cdef Py_ssize_t quarter = (end - first) // 4 if self.arcs.m > FEW_ARCS else 0
        cdef Arcs part = Arcs(
            self.arcs.n, end - first, self.arcs.tail + first, self.arcs.head + first, NULL
        )
        cdef double* got = self.got + <Py_ssize_t>chunk * part.n
        # As in `send_either`, the two calls look alike and become different loops.
        if self.arcs.weight:
            part.weight = self.arcs.weight + first
            send_either(part, quarter, self.sent, got, self.is_directed)
        else:
            send_either(part, quarter, self.sent, got, self.is_directed)
        return sum_of_products(self.sent, got, part.n) if with_product else 0

    cdef int collect(self, int block, double* got) noexcept nogil:
        """Take what the block's nodes have got from all chunks, and return how many they are."""
        cdef Py_ssize_t place, first = block * BLOCK
        cdef Py_ssize_t size = min(<Py_ssize_t>BLOCK, self.arcs.n - first)
        cdef double* of_chunk = self.got + first
        for place in range(size):
            got[place], of_chunk[place] = of_chunk[place], 0
        for _ in range(1, self.chunks):
            of_chunk += self.arcs.n
            for place in range(size):
                got[place] += of_chunk[place]
                of_chunk[place] = 0
        return size

    cdef void leave_sums(self, int block, double first, double second) noexcept nogil:
        self.block_sums[2 * block], self.block_sums[2 * block + 1] = first, second

    cdef double total(self, int which) noexcept nogil:
        """Add up the first or the second of the two sums that each block has left."""
        cdef int block
        cdef double result = 0
        for block in range(self.blocks):
            result += self.block_sums[2 * block + which]
        return result

    cdef bint is_symmetric(self) noexcept nogil:
        """Whether each arc has an opposite one of its weight. A yes is a matter of hashes."""
        cdef Py_ssize_t arc
        cdef uint64_t tail, head, weight, balance = 0
        cdef unsigned lead = 0
        cdef Arcs arcs = self.arcs
        if not self.is_directed:
            return True
        # Most directed graphs fail this quicker test.
        for arc in range(arcs.m):
            lead += <unsigned>(arcs.head[arc] - arcs.tail[arc])
        if lead:
            return False
        for arc in prange(arcs.m, num_threads=self.threads, schedule="static"):
            tail, head = arcs.tail[arc], arcs.head[arc]
            weight = bits_of(arcs.weight[arc]) if arcs.weight else 0
            # Opposite arcs give the same hash, with opposite signs.
            balance += (head - tail) * mix(weight ^ (tail * head + ((tail + head) << 40)))
        return balance == 0


cdef inline uint64_t bits_of(double value) noexcept nogil:
    cdef uint64_t bits
    memcpy(&bits, &value, sizeof(bits))
    return bits
