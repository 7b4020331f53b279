"""Slow requests leave threads for others."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from tieline.web_server import threads

REPORT = "/api/v1/reports/gredp/"
OUTAGES = "/api/v1/outages/"


class Reply(list):
    def close(self):
        pass


@pytest.mark.parametrize(
    ("method", "path", "tokens", "most", "others"),
    [
        ("GET", REPORT, "aaaaaa", 2, [("POST", "a"), ("GET", "a"), ("GET", "z")]),
        ("GET", REPORT, "abcdef", 2, [("POST", "z"), ("GET", "z")]),
        ("GET", OUTAGES, "aaaaaa", 2, [("POST", "a"), ("GET", "z")]),
        ("GET", OUTAGES, "abcdef", 3, [("POST", "z")]),
        ("POST", "/api/v1/outage-plans/", "aaaaaa", 3, [("POST", "z"), ("GET", "z")]),
    ],
)
def test_six_slow_requests_leave_one_of_four_threads(
    monkeypatch, method, path, tokens, most, others
):
    monkeypatch.setattr(threads, "LONGEST_WAIT_SECONDS", 10)
    begun = threading.Semaphore(0)
    released = threading.Event()

    def application(environ, start_response):
        if environ["is_slow"]:
            begun.release()
            released.wait(30)
        return Reply([b"done"])

    server = threads.on_own_threads(application, 4)

    def ask(method, path, token, *, is_slow=False):
        environ = {"REQUEST_METHOD": method, "PATH_INFO": path, "HTTP_AUTHORIZATION": token}
        environ |= {"gunicorn.socket": None, "is_slow": is_slow}
        return b"".join(server(environ, lambda status, headers: None))

    monkeypatch.setattr(threads.clients, "_waits", {})
    with ThreadPoolExecutor(len(tokens)) as clients:
        slow = [clients.submit(ask, method, path, token, is_slow=True) for token in tokens]
        try:
            assert all(begun.acquire(timeout=10) for _ in range(most))
            assert not begun.acquire(timeout=0.1)
            assert {ask(other, OUTAGES, token) for other, token in others} == {b"done"}
        finally:
            released.set()
        assert {each.result() for each in slow} == {b"done"}
