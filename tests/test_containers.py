"""No Docker engine is needed: the commands that the files name run as plain processes."""

import json
import os
import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import yaml

from tests.harness import COMMAND, ROOT, Process, Server, environment, free_port, until

PASSWORD = "0123abcd"
DOCKERFILE = (ROOT / "Dockerfile").read_text()
COMPOSE = re.sub(r"\$\{REDIS_PASSWORD[^}]*\}", PASSWORD, (ROOT / "docker-compose.yml").read_text())
SERVICES = yaml.safe_load(COMPOSE)["services"]


def test_the_compose_file_is_valid_and_demands_a_password(program):
    command = [program("docker-compose", "docker-compose"), "config", "-q"]
    for password, status in ((PASSWORD, 0), ("", 1)):
        result = subprocess.run(command, cwd=ROOT, env={**os.environ, "REDIS_PASSWORD": password})
        assert result.returncode == status


def test_redis_is_private_and_the_image_is_not_root():
    assert "ports" not in SERVICES["redis"]
    assert SERVICES["redis"]["volumes"]
    assert re.search(r"^USER [1-9]", DOCKERFILE, re.MULTILINE)


def test_the_composed_commands_run_the_main_job(program, tmp_path):
    program("redis-server", "redis-server")
    redis_port, api_port = free_port(), free_port()
    with ExitStack() as stack:
        command = [*SERVICES["redis"]["command"], "--bind", "127.0.0.1", "--port", redis_port]
        stack.enter_context(Process(command, tmp_path / "redis.log", cwd=tmp_path))
        _, client, *check = SERVICES["redis"]["healthcheck"]["test"]
        env = {**os.environ, **SERVICES["redis"]["environment"]}
        until(
            lambda: subprocess.run([client, "-p", str(redis_port), *check], env=env).returncode == 0
        )

        url = SERVICES["api"]["environment"]["ANHARMONIC_REDIS_URL"]
        url = url.replace("redis:6379", f"127.0.0.1:{redis_port}")
        for name in set(SERVICES) - {"api", "redis"}:
            command = [COMMAND, *SERVICES[name]["command"][1:]]
            stack.enter_context(
                Process(command, tmp_path / f"{name}.log", env=environment(redis_url=url))
            )
        command = [COMMAND, *SERVICES["api"]["command"][1:]]
        server = stack.enter_context(
            Server(tmp_path, command=command, redis_url=url, port=api_port)
        )
        terms = server.series("width?degree=3&n=0&order=4&wait=60").json()["terms"]
        assert terms[1]["coefficient"] == "-169/16"

        python, *check = json.loads(
            re.search(r"HEALTHCHECK.*?CMD (\[.*?\])\n", DOCKERFILE, re.DOTALL)[1]
        )
        python = Path(sys.executable).with_name(python)
        assert subprocess.run([python, *check], env=environment(port=api_port)).returncode == 0
