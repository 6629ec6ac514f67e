"""Settings, read from CRITVAL_* variables."""

from typing import Annotated

import platformdirs
from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from app.errors import InvalidRequest
from simulate.executors import cores


def _default_store() -> str:
    return f"sqlite:///{platformdirs.user_data_path('critval') / 'critval.sqlite3'}"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="CRITVAL_", env_ignore_empty=True)

    database_url: str = Field(default_factory=_default_store, repr=False)
    api_keys: Annotated[list[SecretStr], NoDecode] = []
    work_budget: float = Field(default=60, gt=0)
    threads: int = Field(default_factory=cores, ge=1)
    queue_size: int = Field(default=32, ge=0)
    draw_cache_mb: int = Field(default=32, ge=0)
    job_worker: bool = True
    job_queue_size: int = Field(default=16, ge=1)
    job_budget: float = Field(default=3600, gt=0)
    job_lease_seconds: float = Field(default=10, ge=1)
    checkpoint_seconds: float = Field(default=15, ge=0)
    scheduler: str | None = None
    access_log: bool = True

    @field_validator("api_keys", mode="before")
    @classmethod
    def _split(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        keys = [key.strip() for key in value.split(",") if key.strip()]
        if not keys:
            raise ValueError("holds no key; give keys separated by commas, or unset it")
        return keys


def load_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        raise InvalidRequest(f"CRITVAL_{str(first['loc'][0]).upper()}: {first['msg']}.") from None
