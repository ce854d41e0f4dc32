"""Downloads from a server of our own, on the loopback interface, that misbehaves to order."""

import hashlib
import http.server
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from types import SimpleNamespace

import pytest

from ecostab.ensembles import download as module
from ecostab.ensembles.download import (
    DownloadError,
    PassingError,
    StalledError,
    WrongHashError,
    download,
)
from ecostab.ensembles.sources import SourceError, SourceFile

CONTENT = bytes(range(256)) * 40
SHA256 = hashlib.sha256(CONTENT).hexdigest()


class Handler(http.server.BaseHTTPRequestHandler):
    """Each request gets the next answer of the server's script, and later ones the last."""

    def do_GET(self):
        script, asked = self.server.script, self.server.asked
        answer = script[min(len(asked), len(script) - 1)]
        asked.append(self.path)
        with suppress(OSError):
            self.start(answer) if isinstance(answer, int) else getattr(self, answer)()

    def start(self, status, headers=()):
        self.send_response(status)
        for header in headers:
            self.send_header(*header)
        self.end_headers()

    def whole(self, sent=CONTENT):
        self.start(200, [("Content-Length", len(CONTENT))])
        self.wfile.write(sent)

    def altered(self):
        self.whole(CONTENT[::-1])

    def cut_short(self):
        self.whole(CONTENT[:3000])

    def hangs_up(self):
        pass

    def busy(self):
        self.start(429, [("Retry-After", 9)])

    def busy_for_a_day(self):
        self.start(503, [("Retry-After", 86400)])

    def busy_until_a_date(self):
        self.start(503, [("Retry-After", "Fri, 31 Dec 1999 23:59:59 GMT")])

    def silent(self):
        self.server.ended.wait()

    def falls_silent(self):
        self.cut_short()
        self.silent()

    def trickles(self):
        self.start(200)
        self.repeat(b"x" * 50, 0.01)

    def trickles_headers(self):
        self.wfile.write(b"HTTP/1.0 200 OK\r\nServer: ")
        self.repeat(b"x", 0.01)

    def never_stops(self):
        self.start(200)
        self.repeat(CONTENT, 0.001)

    def repeat(self, piece, pause):
        while not self.server.ended.wait(pause):
            self.wfile.write(piece)

    def log_message(self, *_):
        pass


@pytest.fixture
def pauses(monkeypatch):
    """Those between attempts, which are noted and not taken."""
    noted = []
    clock = SimpleNamespace(sleep=noted.append, time=time.time, monotonic=time.monotonic)
    monkeypatch.setattr(module, "time", clock)
    return noted


@pytest.fixture
def serve(cache, monkeypatch, pauses):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    servers = []

    def started(*script):
        servers.append(server := http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        server.script, server.asked, server.ended = script, [], threading.Event()
        server.address = f"http://127.0.0.1:{server.server_port}"
        server.fetch = lambda name="a": download(
            f"{server.address}/{name}", SHA256, cache / "files" / name
        )
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        return server

    yield started
    for server in servers:
        server.ended.set()
        server.shutdown()
        server.server_close()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(module, "PATIENCE", 0.3)


@pytest.mark.parametrize("fault", [500, 502, 503, 504, 408, 429, "cut_short", "hangs_up"])
def test_a_passing_fault_is_tried_again_after_longer_and_longer_pauses(serve, pauses, fault):
    server = serve(fault, fault, fault, "whole")
    assert server.fetch().read_bytes() == CONTENT
    assert pauses == [1, 2, 4]


def test_a_pause_that_the_server_asks_for_is_kept_within_a_limit(serve, pauses):
    serve("busy", "busy_for_a_day", "busy_until_a_date", "whole").fetch()
    assert pauses == [9, 15, 4]


def test_a_server_that_keeps_failing_gets_one_attempt_for_each_further_file(serve):
    server = serve(*[503] * 5, "whole")
    for name in "ab":
        with pytest.raises(PassingError, match="answered 503"):
            server.fetch(name)
    assert server.fetch("c").read_bytes() == CONTENT
    assert server.asked == ["/a"] * 4 + ["/b", "/c"]


@pytest.mark.parametrize(
    ("answer", "kind", "cause"),
    [(404, DownloadError, "404"), (403, DownloadError, "403"), ("altered", WrongHashError, "SHA")],
)
def test_a_lasting_fault_is_not_tried_again_and_spoils_no_other_file(
    serve, cache, answer, kind, cause
):
    server = serve(answer, "whole")
    with pytest.raises(DownloadError, match=cause) as raised:
        server.fetch("hash")
    assert raised.type is kind and server.asked == ["/hash"]
    assert not [path for path in cache.rglob("*") if path.is_file()]
    assert server.fetch().read_bytes() == CONTENT


@pytest.mark.parametrize("answer", ["silent", "falls_silent", "trickles", "trickles_headers"])
def test_a_server_that_stalls_is_given_up(serve, impatient, pauses, cache, answer):
    with pytest.raises(StalledError):
        serve(answer).fetch()
    assert not pauses and not list(cache.glob("files/*"))


def test_a_server_that_never_stops_is_cut_off_by_size(serve, monkeypatch):
    monkeypatch.setattr(module, "MOST_BYTES", 100_000)
    with pytest.raises(DownloadError, match=r"more than 0\.1 MB"):
        serve("never_stops").fetch()


def test_a_server_that_never_stops_is_cut_off_by_time(serve, impatient, monkeypatch):
    monkeypatch.setattr(module, "FEWEST_BYTES", 0)
    monkeypatch.setattr(module, "MOST_SECONDS", 0.1)
    with pytest.raises(StalledError):
        serve("never_stops").fetch()


def test_a_silent_server_is_waited_for_once_by_all_processes_and_later_forgiven(serve, cache):
    server = serve("whole", "silent", "whole")
    server.fetch("kept")
    with pytest.MonkeyPatch.context() as patch, pytest.raises(StalledError, match="no data"):
        patch.setattr(module, "PATIENCE", 0.5)
        server.fetch("a")
    program = "import sys, pathlib, ecostab.ensembles.download as d\n"
    program += "d.download(*sys.argv[1:3], pathlib.Path(sys.argv[3]))"
    arguments = [f"{server.address}/b", SHA256, cache / "b"]
    other = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True)
    assert b"stalled a moment ago" in other.stderr and "/b" not in server.asked
    assert server.fetch("kept").read_bytes() == serve("whole").fetch("c").read_bytes() == CONTENT

    (mark,) = cache.glob("servers/*")
    os.utime(mark, (time.time() - module.REMEMBERED_SECONDS - 1,) * 2)
    server.script = ["whole"]
    assert server.fetch("b").read_bytes() == CONTENT


def test_a_damaged_copy_is_fetched_again_and_a_sound_one_is_not(serve):
    server = serve("whole")
    server.fetch().write_bytes(b"damaged")
    assert server.fetch().read_bytes() == server.fetch().read_bytes() == CONTENT
    assert len(server.asked) == 2


def test_nothing_is_fetched_that_could_not_be_kept(serve, cache):
    cache.write_bytes(b"a file where the folder should be")
    server = serve("whole")
    with pytest.raises(DownloadError, match="cannot write"):
        server.fetch()
    assert not server.asked


def test_a_refused_connection_is_not_waited_for(cache, pauses, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{bound.getsockname()[1]}/a"
        if sys.platform == "darwin":  # there a port refuses only once it is free
            bound.close()
        with pytest.raises(DownloadError, match="no connection"):
            download(address, SHA256, cache / "a")
    assert not pauses


@pytest.mark.parametrize("address", ["", "data/a", "C:\\data\\a", "http://", "http://[/a"])
def test_what_is_not_an_address_is_a_failed_download(cache, address):
    with pytest.raises(DownloadError):
        download(address, SHA256, cache / "a")


def test_a_source_is_retried_and_its_faults_are_named(serve):
    server = serve(404, 503, "whole")
    source = SourceFile(address=f"{server.address}/hash/web.csv", sha256=SHA256)
    with pytest.raises(SourceError, match="answered 404"):
        source.fetch()
    assert source.fetch().read_bytes() == CONTENT
