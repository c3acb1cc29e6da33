"""How our own processes allocate and collect. A program that only imports us keeps its own ways."""

import ctypes
import gc

# glibc would hand each large array back to the kernel, and take it again page by page. Each has its
# number for mallopt.
_KEEPING = {"trim_threshold": (-1, 2**26), "mmap_threshold": (-3, 2**25)}
# ns-3 makes and frees many small objects, of which glibc would keep only seven. Huge pages spare
# the processor most of its walks through the page tables. Without the pad, a second thread's heap
# is still handed back.
_AT_START = {"tcache_count": 2000, "hugetlb": 1, "top_pad": 2**24}

GLIBC_TUNABLES = ":".join(
    f"glibc.malloc.{name}={size}"
    for name, size in ({name: size for name, (_, size) in _KEEPING.items()} | _AT_START).items()
)
"""For the environment of a process that is yet to start."""


def tune_this_process() -> None:
    """As much of that as can be set after the start."""
    gc.set_threshold(50_000)  # Imports make many objects, and hardly any garbage
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        for number, size in _KEEPING.values():
            mallopt(number, size)
