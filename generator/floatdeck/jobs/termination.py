"""A scheduler's SIGTERM ends a job as Ctrl-C does: scratch folders go, and no child outlives it."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

# A closed terminal sends SIGHUP, which Windows lacks.
_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def _interrupt(number: int, frame: FrameType | None) -> None:
    for one in _SIGNALS:  # a second signal would cut the cleaning short
        signal.signal(one, signal.SIG_IGN)
    raise KeyboardInterrupt


@contextmanager
def ending_on_terminate() -> Iterator[None]:
    """Within the block these signals raise `KeyboardInterrupt`, unless they were ignored, as under nohup."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = {one: signal.getsignal(one) for one in _SIGNALS}
    try:
        for one, handler in previous.items():
            if handler != signal.SIG_IGN:
                signal.signal(one, _interrupt)
        yield
    finally:
        for one, handler in previous.items():
            signal.signal(one, signal.SIG_DFL if handler is None else handler)
