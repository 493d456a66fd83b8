"""A loopback server that gives the replies of `tests/data/retry-scenarios.json`."""

import contextlib
import re
import socket
import socketserver
import threading
import time


class Handler(socketserver.StreamRequestHandler):
    def handle(self):
        head = b""
        while not head.endswith(b"\r\n\r\n") and (line := self.rfile.readline()):
            head += line
        if not head:
            return
        whole, head = head, head.lower()
        if b"transfer-encoding: chunked" in head:
            while size := int(self.rfile.readline() or b"0", 16):
                whole += self.rfile.read(size + 2)[:-2]
            self.rfile.readline()
        elif b"content-length: " in head:
            whole += self.rfile.read(int(head.split(b"content-length: ")[1].split()[0]))

        server = self.server
        reply = server.replies[min(len(server.requests), len(server.replies) - 1)]
        server.requests.append(head)
        server.whole_requests.append(whole)
        with contextlib.suppress(ConnectionError):
            if isinstance(reply, dict):
                self.wfile.write(as_bytes(reply))
            while isinstance(reply, dict) and reply.get("drips"):
                self.wfile.write(b" ")
                time.sleep(0.02)
            if reply == "stall" or (isinstance(reply, dict) and reply.get("stalls")):
                self.rfile.read()
        server.closed.release()


def as_bytes(reply):
    body = reply.get("body", "") * reply.get("repeat", 1)
    body = body if isinstance(body, bytes) else body.encode()
    headers = {
        "connection": "close",
        "content-type": "application/json",
        "content-length": len(body) + reply.get("missing_bytes", 0),
        **reply.get("headers", {}),
    }
    lines = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
    return f"HTTP/1.1 {reply['status']} X\r\n{lines}\r\n".encode() + body


@contextlib.contextmanager
def scripted(replies):
    """Gives the replies in turn, and then the last again. Without any, it refuses to connect."""
    with socketserver.ThreadingTCPServer(
        ("127.0.0.1", 0), Handler, bind_and_activate=False
    ) as server:
        server.replies, server.requests, server.closed = replies, [], threading.Semaphore(0)
        server.whole_requests, server.daemon_threads = [], True
        server.server_bind()
        server.url = f"http://127.0.0.1:{server.socket.getsockname()[1]}/?key=secret"
        if not replies:
            yield server
            return
        server.socket.listen(socket.SOMAXCONN)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def stalling(status, body=""):
    """A reply whose body never ends."""
    return {"status": status, "body": body, "missing_bytes": 10**9, "stalls": True}


def dripping(status, body=""):
    """The same, but a byte comes often enough that no timeout for a read ends it."""
    return {"status": status, "body": body, "missing_bytes": 10**9, "drips": True}


def without_boundary(request):
    """A form gets a random one with each call."""
    found = re.search(rb"boundary=(\S+)", request)
    return request.replace(found[1], b"BOUNDARY") if found else request


def check(scenario, server, seen):
    """Compares what a client has done with the table. `seen` may leave members out."""
    assert len(seen["waits"]) == len(scenario["waits"]) == scenario["attempts"] - 1
    for wait, expected in zip(seen["waits"], scenario["waits"], strict=True):
        shortest, longest = expected if isinstance(expected, list) else (expected, expected)
        assert shortest <= wait <= longest
    names = seen.keys() & {"outcome", "status", "code", "attempts"}
    assert {name: seen[name] for name in names} == {name: scenario.get(name) for name in names}
    assert "secret" not in seen.get("text", "")
    if scenario["replies"] and "stall" not in scenario["replies"]:
        assert len(server.requests) == scenario["attempts"] + scenario.get("redirects", 0)
