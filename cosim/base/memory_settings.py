"""How our own processes allocate and collect. A program that only imports us keeps its own ways."""

import ctypes
import gc

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3

_AT_START = {
    # ns-3 makes and frees many small objects, of which glibc would keep seven of each size. With
    # thousands, those that are kept break up the heap, and a long run grows by a third.
    "tcache_count": 128,
    "hugetlb": 1,  # Spares the processor most of its walks through the page tables
    "top_pad": 2**24,  # Or a second thread's heap is handed back at once
}
GLIBC_TUNABLES = ":".join(f"glibc.malloc.{name}={size}" for name, size in _AT_START.items())
"""For the environment of a process that is yet to start."""


def tune_this_process() -> None:
    """What can be set after the start."""
    gc.set_threshold(50_000)  # Imports make many objects, and hardly any garbage
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        # glibc would hand each large array back to the kernel, and take it again page by page.
        mallopt(_M_TRIM_THRESHOLD, 2**26)
        mallopt(_M_MMAP_THRESHOLD, 2**25)
