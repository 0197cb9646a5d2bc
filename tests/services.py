"""Real servers and workers for tests, on loopback, and ended again whatever happens."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from dashboard.service.jobs.queue_state import read_queue

GP_DISTRICTS = [sys.executable, "-c", "from dashboard.cli import main; main()"]
# Only so that a broken test ends. The first start compiles the engine, perhaps on a busy machine.
PATIENCE = 400


def until(look):
    """Wait for a true value, and give it."""
    deadline = time.monotonic() + PATIENCE
    while not (seen := look()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return seen


def settled(poll):
    """Poll a front until it is no longer busy."""
    return until(lambda: (view := poll()) and not view.busy and view)


def installed(program):
    """Its path. Without it the test is skipped, except in CI."""
    path = shutil.which(program) or shutil.which(program, path="/usr/sbin")
    return path or (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")


def self_signed(folder):
    """The files of a certificate for 127.0.0.1 and of its key."""
    files = folder / "certificate.pem", folder / "key.pem"
    key = "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", files[1]
    names = "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"
    command = [installed("openssl"), "req", "-x509", *key, *names, "-out", files[0]]
    subprocess.run(command, check=True, capture_output=True)
    return files


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def running_job(store, **wanted):
    def look():
        jobs = (job for job in read_queue(store).jobs if job.taken)
        return next((job for job in jobs if all(getattr(job, k) == v for k, v in wanted.items())), None)

    return until(look)


def ready_workers(store):
    return [name for name, presence in read_queue(store).workers.items() if presence.warm]


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Program:
    """A process in a group of its own, with its output in a file."""

    def __init__(self, log, *command):
        self._log = log
        environment = {name: value for name, value in os.environ.items() if "GP_DISTRICTS" not in name}
        with log.open("ab") as output:
            self.process = subprocess.Popen(
                [str(part) for part in command],
                stdout=output,
                stderr=output,
                env=environment,
                start_new_session=True,
                # A shell that runs the tests in the background makes them ignore Ctrl-C.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()

    @property
    def log(self):
        return self._log.read_text()

    def says(self, pattern):
        def look():
            ended = self.process.poll() is not None
            found = re.search(pattern, self.log)
            assert found or not ended, self.log
            return found

        return until(look)

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def signal_group(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, number)

    def kill(self):
        self.signal_group(signal.SIGKILL)
        self.process.wait()


class Server(Program):
    def __init__(self, log, *options, first="pass"):
        """`first` is Python that its process runs beforehand."""
        super().__init__(
            log, *GP_DISTRICTS[:2], f"{first}; {GP_DISTRICTS[2]}", "serve", "--port", 0, *options
        )

    @property
    def url(self):
        return self.says(r"is at (http://\S+)")[1]


class Redis:
    """With persistence on, as the docs ask for."""

    def __init__(self, folder, certificate=None):
        """With the files of a `certificate` and its key, it speaks TLS only."""
        installed("redis-server")
        self._folder, self._port, self._certificate = folder, free_port(), certificate
        self.url = f"{'rediss' if certificate else 'redis'}://127.0.0.1:{self._port}/0"
        self.start()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.kill()

    def start(self):
        log = self._folder / "redis.log"
        log.unlink(missing_ok=True)
        place = "--bind", "127.0.0.1", "--port", self._port, "--dir", self._folder
        if self._certificate:
            place += "--port", 0, "--tls-port", self._port, "--tls-auth-clients", "no"
            place += "--tls-cert-file", self._certificate[0], "--tls-key-file", self._certificate[1]
        self._program = Program(log, "redis-server", *place, "--appendonly", "yes", "--appendfsync", "always")
        self._program.says("Ready to accept connections")

    def kill(self):
        self._program.kill()


def celery_worker(log, url):
    return Program(log, *GP_DISTRICTS, "worker", "--redis", url, "--workers", 1)
