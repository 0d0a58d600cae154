"""Where BLAS threads would only fight with other work."""

from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_controller = cache(ThreadpoolController)


def one_blas_thread() -> Any:
    """Limit this process to one BLAS thread. Used in a `with`, the limit ends with the block."""
    return _controller().limit(limits=1)
