# SplitMix64, bit for bit as in fasref.core._random.

from libc.stdint cimport uint32_t, uint64_t


cdef inline uint64_t mix(uint64_t word) noexcept nogil:
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)


cdef inline uint64_t next_word(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    return mix(state[0])


cdef inline uint64_t branch(uint64_t seed, uint64_t number) noexcept nogil:
    """The seed of an independent stream."""
    return mix(seed ^ mix(number + 0x9E3779B97F4A7C15ULL))


cdef inline uint32_t below(uint64_t* state, uint32_t bound) noexcept nogil:
    """Exactly uniform in 0..bound-1 (Lemire)."""
    cdef uint64_t product = (next_word(state) >> 32) * bound
    if <uint32_t>product < bound:
        while <uint32_t>product < (-bound) % bound:
            product = (next_word(state) >> 32) * bound
    return product >> 32


cdef inline double uniform(uint64_t* state) noexcept nogil:
    return <double><long long>(next_word(state) >> 11) * (1.0 / 9007199254740992.0)
