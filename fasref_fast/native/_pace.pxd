# Chooses between one thread and many, for a job that repeats thousands of times a second.
#
# A parallel job ends at a barrier, where all threads wait for the slowest. If another program holds
# one of the cores, that wait can last a whole time slice, far longer than the job. So we time every
# job. If the threads together took longer than one thread would have, the next jobs run on one
# thread for a while, and then we try again. A kernel's result does not depend on its threads, so
# this use of the clock changes no result.

from libc.stdint cimport int64_t

from fasref_fast.native._runtime cimport seconds_now

cdef enum:
    # A job of more steps takes longer than any wait at a barrier, and always gets all threads.
    LONG_JOB = 20_000_000
    # After the threads have lost some time, one thread works alone for this many times as long.
    REST_PER_LOSS = 10

# Starts as all zeros.
cdef struct Pace:
    # The time that one thread alone takes for a step, or 0 before the first job.
    double step_seconds
    # Until this time, jobs run on one thread.
    double rest_until
    # The current job: when it began, its work, and its threads.
    double started
    int64_t steps
    int threads


cdef inline int begin_job(Pace* pace, int64_t steps, int threads) noexcept nogil:
    """The number of threads to use. The first job runs on one, to learn that one's speed."""
    pace.started, pace.steps, pace.threads = seconds_now(), steps + 1, threads
    if steps < LONG_JOB and (pace.started < pace.rest_until or not pace.step_seconds):
        pace.threads = 1
    return pace.threads


cdef inline void end_job(Pace* pace) noexcept nogil:
    cdef double now = seconds_now()
    cdef double taken = now - pace.started
    # How much longer this job took than one thread would have. Under a millisecond is noise.
    cdef double loss = taken - pace.step_seconds * pace.steps
    if pace.threads == 1:
        pace.step_seconds = taken / pace.steps
    elif loss > 0.001 and pace.steps < LONG_JOB:
        pace.rest_until = now + REST_PER_LOSS * loss
    else:
        # One thread needs no more than the time of all together, which corrects a slow first job.
        pace.step_seconds = min(pace.step_seconds, pace.threads * taken / pace.steps)
