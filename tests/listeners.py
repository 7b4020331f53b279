"""A server on loopback that never finishes its reply, though it is never silent for long."""

import socket
import threading
from contextlib import contextmanager, suppress


@contextmanager
def trickling(opening=b"HTTP/1.1 200 OK\r\nServer: "):
    """Yields its port, and an event that is set when its client hangs up."""
    hung_up = threading.Event()
    is_over = threading.Event()

    def trickle():
        with suppress(OSError), server.accept()[0] as client:
            client.sendall(opening)
            while not is_over.wait(0.02):
                client.sendall(b"x")
        hung_up.set()

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=trickle, daemon=True).start()
        try:
            yield server.getsockname()[1], hung_up
        finally:
            is_over.set()
