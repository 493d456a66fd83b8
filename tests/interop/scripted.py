"""A loopback server that gives the replies of `tests/data/retry-scenarios.json`."""

import contextlib
import socket
import socketserver
import threading


class Handler(socketserver.StreamRequestHandler):
    def handle(self):
        head = b""
        while not head.endswith(b"\r\n\r\n") and (line := self.rfile.readline()):
            head += line.lower()
        if not head:
            return
        if b"transfer-encoding: chunked" in head:
            while self.rfile.readline() not in (b"0\r\n", b""):
                pass
            self.rfile.readline()
        elif b"content-length: " in head:
            self.rfile.read(int(head.split(b"content-length: ")[1].split()[0]))

        server = self.server
        reply = server.replies[min(len(server.requests), len(server.replies) - 1)]
        server.requests.append(head)
        with contextlib.suppress(ConnectionError):
            if isinstance(reply, dict):
                self.wfile.write(as_bytes(reply))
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
        server.daemon_threads = True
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
