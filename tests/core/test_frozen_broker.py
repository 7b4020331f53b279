import socket

from celery import Celery

from core.jobs import services as jobs


def test_a_broker_that_accepts_and_never_answers_counts_as_down(monkeypatch):
    monkeypatch.delenv("CELERY_BROKER_URL", raising=False)
    with socket.create_server(("127.0.0.1", 0)) as frozen:
        app = Celery(broker=f"redis://127.0.0.1:{frozen.getsockname()[1]}/0", set_as_current=False)
        monkeypatch.setattr(jobs, "current_app", app)
        assert not jobs.broker_is_up()
