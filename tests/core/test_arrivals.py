"""Chunked bodies, through gunicorn's own reader, and writes that lack their last slash."""

import io
import json

import pytest
from gunicorn.http.body import Body, ChunkedReader
from gunicorn.http.unreader import IterUnreader

from core import arrivals
from tests.world import outage_body


def send(wire, content_type="application/json"):
    def application(environ, start_response):
        start_response("200 OK", [])
        return [environ["wsgi.input"].read(int(environ["CONTENT_LENGTH"]))]

    statuses = []
    environ = {
        "HTTP_TRANSFER_ENCODING": "Chunked",
        "CONTENT_TYPE": content_type,
        "wsgi.input": Body(ChunkedReader(io.StringIO(), IterUnreader([wire]))),
    }
    reply = arrivals.reading_chunked_bodies(application)(environ, lambda s, _: statuses.append(s))
    return statuses[0][:3], b"".join(reply)


def test_a_chunked_body_is_read_whole():
    assert send(b'4\r\n{"a"\r\n3\r\n:1}\r\n0\r\n\r\n') == ("200", b'{"a":1}')


def test_a_chunked_body_that_is_cut_short_is_refused():
    status, body = send(b'9\r\n{"a"')
    assert (status, json.loads(body)["errors"][0]["code"]) == ("400", "bad_request")


@pytest.mark.parametrize(("kind", "status"), [("text/xml", "413"), ("multipart/form-data", "200")])
def test_only_a_file_may_be_large(monkeypatch, kind, status):
    monkeypatch.setattr(arrivals, "MAX_OTHER_BYTES", 3)
    assert send(b"4\r\nabcd\r\n0\r\n\r\n", kind)[0] == status


def test_a_write_without_its_last_slash_is_carried_out(world):
    api = world.api("entity")
    made = api.post("outages", outage_body("2027-03-01T06:00"))
    assert (made.status_code, made["Location"]) == (201, f"/api/v1/outages/{made.json()['id']}/")
    changed = api.patch(made["Location"][:-1], {"group": "A"}, headers={"If-Match": made["ETag"]})
    assert changed.json()["group"] == "A"
    assert api.get("outages").status_code == 301
