# A binary heap of (key, item), smallest first, in memory that the caller provides.

from fasref_fast.native._runtime cimport Arena


cdef struct Entry:
    double key
    int item

cdef struct Heap:
    Entry* entries
    int size


cdef inline Heap new_heap(Arena arena, Py_ssize_t capacity) except * nogil:
    return Heap(<Entry*>arena.zeros(capacity + 1, sizeof(Entry)), 0)


cdef inline bint precedes(Entry a, Entry b) noexcept nogil:
    return (a.key < b.key) | ((a.key == b.key) & (a.item < b.item))


cdef inline void lift(Heap* heap, int place, Entry entry) noexcept nogil:
    while place and precedes(entry, heap.entries[(place - 1) // 2]):
        heap.entries[place] = heap.entries[(place - 1) // 2]
        place = (place - 1) // 2
    heap.entries[place] = entry


cdef inline void push(Heap* heap, double key, int item) noexcept nogil:
    heap.size += 1
    lift(heap, heap.size - 1, Entry(key, item))


cdef inline Entry pop(Heap* heap) noexcept nogil:
    cdef Entry first = heap.entries[0]
    cdef Py_ssize_t place = 0, child = 1
    heap.size -= 1
    # The hole sinks to the bottom with no test against the last entry, which then rises.
    while child < heap.size:
        child += (child + 1 < heap.size) & precedes(heap.entries[child + 1], heap.entries[child])
        heap.entries[place] = heap.entries[child]
        place, child = child, 2 * child + 1
    lift(heap, place, heap.entries[heap.size])
    return first
