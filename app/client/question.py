"""A request that is kept with its answer, so that it can be asked again for a chart or in another format."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Protocol

from .fields import Fields
from .options import as_body, as_query

if TYPE_CHECKING:
    import httpx

    from .transport import Transport


class Connection(Protocol):
    """What a question needs of the `Client` that asked it."""

    def __init__(self, url: str | None) -> None: ...

    @property
    def url(self) -> str | None: ...

    def _connected(self) -> "Transport": ...


@dataclass(frozen=True)
class Question:
    client: Connection
    method: str
    path: str
    options: dict[str, Any]
    file: bytes | None = None
    restored: bool = False
    """Whether it came from a pickle, and so may meet another release than the one that answered it."""

    def __getstate__(self) -> dict[str, Any]:
        """A saved result holds no key."""
        return vars(self) | {"client": type(self.client)(self.client.url), "restored": True}

    def send(self, **more: Any) -> "httpx.Response":
        options, transport = self.options | more, self.client._connected()
        if self.method == "POST" and self.file is None:
            headers = {"Content-Type": "application/json"}
            return transport.send("POST", self.path, content=as_body(options), headers=headers)
        return transport.send(self.method, self.path, params=as_query(options), content=self.file)

    def json(self, **more: Any) -> Fields:
        response = self.send(**more)
        try:
            answer = response.json(object_hook=Fields)
        except ValueError:
            answer = None
        if not isinstance(answer, Fields):
            from .transport import unexpected

            raise unexpected(response)
        return answer

    def text(self, format: str, **more: Any) -> str:
        return self.send(**more, format=format).text

    def only(self, name: str) -> "Question":
        """The same question about one of its series."""
        if self.file is not None:
            return replace(self, options=self.options | {"column": name})
        return replace(self, options=self.options | {"series": {name: self.options["series"][name]}})


@dataclass(frozen=True)
class SystemQuestion(Question):
    """Several series, posted to be tested together. The one result is given the form of a file's answer."""

    def json(self, **more: Any) -> Fields:
        result = super().json(**more)
        item = Fields(name=", ".join(result.names), result=result, error=None)
        return Fields(results=[item], warnings=[], release=result.release)
