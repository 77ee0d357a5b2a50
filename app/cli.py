"""The `anharmonic` command. Each subcommand imports what it needs only when it runs."""

import argparse
import os
import sys
from typing import Any


def main() -> None:
    # Each worker has a core to itself, and BLAS threads would only fight over it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    flags = {
        name: value for name, value in vars(_parser().parse_args()).items() if value is not None
    }
    from app.startup import StartupError

    try:
        flags.pop("run")(flags)
    except StartupError as error:
        sys.exit(f"anharmonic: {error}")
    except KeyboardInterrupt:
        sys.exit(130)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="anharmonic",
        description="Exact series of quantum anharmonic oscillators.",
        epilog="Every setting is also an environment variable: --data-dir is ANHARMONIC_DATA_DIR.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="run the API, its workers and its store")
    serve.set_defaults(run=_serve)
    serve.add_argument("--host", metavar="H", help="the address to listen on (default: 127.0.0.1)")
    serve.add_argument("--port", metavar="P", help="the port (default: 8000; 0 picks a free one)")
    serve.add_argument(
        "--data-dir", metavar="D", help="the embedded store's folder (default: your data folder)"
    )
    serve.add_argument(
        "--workers", metavar="N", help="how many workers (default: one a core, up to 4)"
    )
    serve.add_argument(
        "--redis-url", metavar="U", help="use this Redis in place of the embedded store"
    )

    worker = commands.add_parser("worker", help="run one more worker, on any machine")
    worker.set_defaults(run=_worker)
    worker.add_argument(
        "--redis-url", metavar="U", help="the service's Redis: redis://:password@host:6379/0"
    )
    worker.add_argument(
        "--quick", action="store_true", help="take small jobs only, so that they never wait"
    )
    return parser


def _serve(flags: dict[str, Any]) -> None:
    from app import serve, startup

    startup.configure_logging()
    serve.serve(startup.load_settings(flags))


def _worker(flags: dict[str, Any]) -> None:
    from app import startup
    from workers.worker import work

    startup.configure_logging()
    quick_only = flags.pop("quick")
    settings = startup.load_settings(flags)
    work(startup.checked_url(settings), settings, quick_only=quick_only)
