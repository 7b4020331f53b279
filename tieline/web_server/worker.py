"""The gunicorn worker of `tieline serve`.

Each connection has a cheap thread that only waits for its client, under a deadline. Django runs
on a few other threads, and only once the whole request has arrived.
"""

from typing import Any

from gunicorn.workers.gthread import ThreadWorker

from tieline.web_server import clients


class Worker(ThreadWorker):
    wsgi: Any

    def load_wsgi(self) -> None:
        super().load_wsgi()
        # These need Django, which is set up only now.
        from django.conf import settings

        from tieline.web_server.bodies import reading_whole_bodies
        from tieline.web_server.threads import on_own_threads

        self.wsgi = reading_whole_bodies(on_own_threads(self.wsgi, settings.WEB_THREADS))

    def handle(self, conn: Any) -> Any:
        clients.expect_data(conn.sock)
        try:
            return super().handle(conn)
        finally:
            clients.stop_waiting(conn.sock)

    def handle_request(self, req: Any, conn: Any) -> Any:
        clients.stop_waiting(conn.sock)
        return super().handle_request(req, conn)

    def notify(self) -> None:
        """gunicorn calls this about once a second."""
        super().notify()
        clients.cut_off_late_ones()
