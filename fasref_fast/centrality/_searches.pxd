# A set of 256 searches that run together, with a bit for each.

cdef extern from "_native.h" nogil:
    cdef cppclass Searches:
        pass
    void set_search(Searches*, int)
    void clear_searches(Searches*)
    void unite(Searches*, const Searches*)
    int count_searches(const Searches*)
    int take_fresh(Searches* arrived, Searches* seen, Searches* fresh)
