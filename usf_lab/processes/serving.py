"""The child's side: it runs each step that its parent asks for."""

import os
from collections.abc import Callable, Iterator
from typing import Any

from .channel import CHANNEL_FD, FAILURE, NOTE, RESULT, SendNote, encoded, take_messages
from .failure import Failure

MakeSteps = Callable[[SendNote], object]


def serve(descriptor: int, make_steps: MakeSteps | None = None) -> None:
    """Serve until the parent has gone. A fresh child is sent `make_steps` as its first message."""
    requests, replies = _messages_on(descriptor), os.fdopen(descriptor, "wb")

    def send(kind: int, value: object) -> None:
        replies.write(encoded((kind, value)))
        replies.flush()

    make = make_steps or next(requests)
    steps = None
    for step, arguments in requests:
        try:
            steps = steps or make(lambda note: send(NOTE, note))
            send(RESULT, getattr(steps, step)(*arguments) if step else None)
        except (Exception, SystemExit) as error:
            send(FAILURE, Failure.of(error))


def serve_fresh() -> None:
    os.set_inheritable(CHANNEL_FD, False)
    serve(CHANNEL_FD)


def _messages_on(descriptor: int) -> Iterator[Any]:
    received = bytearray()
    while data := os.read(descriptor, 1 << 16):
        received += data
        yield from take_messages(received)
