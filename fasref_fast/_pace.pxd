# For jobs that repeat thousands of times with a barrier in each. On a busy machine a barrier can
# cost a whole time slice, so threads that lose against one alone are rested for a while.
# No result depends on the number of threads, so none depends on the clock.

from libc.stdint cimport int64_t

from fasref_fast._runtime cimport seconds_now

cdef enum:
    # A job of more steps outlasts its barriers.
    LONG_JOB = 20_000_000
    REST_PER_LOSS = 10

# Starts as all zeros. `step_seconds` is the time that one thread takes for a step.
cdef struct Pace:
    double step_seconds
    double rest_until
    double started
    int64_t steps
    int threads


cdef inline int begin_job(Pace* pace, int64_t steps, int threads) noexcept nogil:
    """The number of threads to use. The first job measures one alone."""
    pace.started, pace.steps, pace.threads = seconds_now(), steps + 1, threads
    if steps < LONG_JOB and (pace.started < pace.rest_until or not pace.step_seconds):
        pace.threads = 1
    return pace.threads


cdef inline void end_job(Pace* pace) noexcept nogil:
    cdef double now = seconds_now()
    cdef double taken = now - pace.started
    cdef double loss = taken - pace.step_seconds * pace.steps
    if pace.threads == 1:
        pace.step_seconds = taken / pace.steps
    elif loss > 0.001 and pace.steps < LONG_JOB:
        pace.rest_until = now + REST_PER_LOSS * loss
    else:
        pace.step_seconds = min(pace.step_seconds, pace.threads * taken / pace.steps)
