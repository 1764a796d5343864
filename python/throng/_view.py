"""The live view, served from a thread of its own."""

import atexit
import threading

from . import _core


class View:
    """A page on 127.0.0.1 that shows and steers a model, until its Stop button or close()."""

    url: str
    """The address, with the token that the page needs."""

    def __init__(self, run: _core.Run, port: int, paused: bool, model: object = None):
        self.url = run.open_view(port, paused)
        self._closing = threading.Event()
        self._closed = threading.Event()
        self._failure: Exception | None = None
        threading.Thread(target=self._serve, args=(run, model), daemon=True).start()
        atexit.register(self.close)

    def _serve(self, run: _core.Run, model: object) -> None:
        """It holds the model, whose steps may be Python's."""
        try:
            while not self._closing.is_set() and run.serve_view():
                pass
        except Exception as error:
            self._failure = error
        finally:
            run.close_view()
            self._closed.set()

    def wait(self) -> None:
        """Returns after the Stop button, or Ctrl-C. It raises the error of a step that failed."""
        try:
            self._closed.wait()
        finally:
            self.close()

    def close(self) -> None:
        """Stops the page. The model stays as the page has left it."""
        self._closing.set()
        self._closed.wait()
        atexit.unregister(self.close)
        failure, self._failure = self._failure, None
        if failure is not None:
            raise failure

    def __enter__(self) -> "View":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<throng.View at {self.url}>"
