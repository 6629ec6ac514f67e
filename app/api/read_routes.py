"""The route that shows what was read from a file."""

from fastapi import FastAPI


def register_read(app: FastAPI) -> None:
    pass
