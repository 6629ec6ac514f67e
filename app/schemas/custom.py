"""The list of the users' own statistics that a store holds."""

from typing import Any, Literal

from pydantic import BaseModel, Field

from app.schemas.answers import Tail


class CustomTable(BaseModel):
    name: str
    function: str = Field(description="The file and the function, as the plan named them.")
    source_hash: str = Field(description="The SHA-256 of that file. The table holds none of its code.")
    null: Literal["random-walk", "white-noise"]
    tail: Tail
    parameters: dict[str, list[Any]] = Field(description="The values that the table has of each argument.")
    least_n: int
    greatest_n: int = Field(description="The largest n that was simulated.")
    has_limit: bool = Field(description="Whether lookups may go beyond `greatest_n`, up to the limit.")
    replications: int = Field(description="The fewest paths behind any cell.")
    table_version: str


class CustomTables(BaseModel):
    tables: list[CustomTable]
