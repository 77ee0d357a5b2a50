"""Every setting. Each is an ANHARMONIC_* environment variable, and docs/running.md lists them."""

import os
from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field, PositiveFloat, SecretStr
from pydantic_settings import BaseSettings, SettingsConfigDict

PREFIX = "ANHARMONIC_"


def variable(setting: str) -> str:
    return PREFIX + setting.upper()


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, allow_inf_nan=False)

    # Loopback, so that nothing is exposed until someone asks for it.
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    data_dir: Path = user_data_path("anharmonic")
    # One a core, but no more than a laptop's memory can feed.
    workers: int = Field(min(os.cpu_count() or 1, 4), ge=0, le=1024)
    redis_url: SecretStr | None = None

    # Room for the quartic energy at order 1000 and the cubic width at 300, many times over.
    max_cost: PositiveFloat = 600
    # Three times max_cost, for machines slower than the one that the estimates come from.
    job_timeout: PositiveFloat = 1800
    job_memory_mb: PositiveFloat = 4096
    # A Redis value holds 512 MB, and the API has a few copies in memory while it converts one.
    max_table_mb: float = Field(200, gt=0, le=500)
