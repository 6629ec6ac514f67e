"""What a user may say about which data to test."""

from pydantic import BaseModel, ConfigDict


class DataOptions(BaseModel):
    """Shared by posted series and files."""

    model_config = ConfigDict(extra="forbid")
