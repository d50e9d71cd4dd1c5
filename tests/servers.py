"""Starting a server on loopback for the length of a test."""

import socket
import subprocess
import time
from contextlib import contextmanager, suppress

PATIENCE_SECONDS = 180  # a busy machine is slow, and only a test that fails waits this long


def wait_until(holds, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not holds():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)


@contextmanager
def listening(command, port, **options):
    """Runs the command, and gives its process once the port takes connections. `options` go to Popen."""

    def is_up():
        assert server.poll() is None, f"{command} ended with exit code {server.returncode}"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen(command, **options) as server:
        try:
            wait_until(is_up, f"{command} to listen")
            yield server
        finally:
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(10)
            server.kill()
