"""Waiting for native work, and answering its requests meanwhile."""

import time
from collections.abc import Callable

from . import _native
from ._messages import Voice

# The seconds between two looks at Ctrl-C, and those that stopped work gets to save itself.
POLL = 0.05
GRACE = 1.5

Respond = Callable[[str], str]


def wait_for(task: _native.Task, voice: Voice, respond: Respond | None = None, threads: int = 1) -> _native.Answer:
    """With one thread, `respond` is called on the caller's own. Any exception stops the work and is raised."""
    # Here, since it would be a fifth of the package's time to import.
    from concurrent.futures import ThreadPoolExecutor

    failures: list[BaseException] = []

    def serve(number: int, request: str) -> None:
        try:
            task.reply(number, respond(request) if respond else "")
        except BaseException as failure:  # noqa: BLE001 (the waiting thread raises it)
            failures.append(failure)

    pool = ThreadPoolExecutor(threads, "m2ical") if threads > 1 else None
    try:
        while not task.has_ended():
            request = task.wait(POLL)
            if request and pool:
                pool.submit(serve, *request)
            elif request:
                serve(*request)
            if failures:
                raise failures[0]
            for note in task.take_notes():
                voice.note(note)
            voice.show_progress(*task.progress())
    except BaseException:
        stop(task)
        raise
    finally:
        voice.clear_progress()
        if pool:
            pool.shutdown(wait=False, cancel_futures=True)

    try:
        answer = task.finish()
    except (ValueError, RuntimeError) as error:
        message = voice.reword(str(error))
        blamed = f"{task.blamed()}=" if task.blamed() else ""
        raise type(error)(message if blamed in message else f"{blamed}: {message}") from None
    for warning in answer.warnings:
        voice.warn(warning)
    return answer


def stop(task: _native.Task) -> None:
    """Work that plays no game has nothing to save, and is left to end by itself."""
    task.stop()
    has_phases = bool(task.progress()[0])
    deadline = time.monotonic() + (GRACE if has_phases else POLL)
    while not task.has_ended() and time.monotonic() < deadline:
        task.wait(POLL)
