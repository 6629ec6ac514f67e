"""The child process: a request and a file on standard input, JSON on standard output.

Neither this nor the scripts that it runs import anything from `app`.
"""

import contextlib
import json
import runpy
import sys


def _limit_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        with contextlib.suppress(ValueError, OSError):  # the limit is lower already, or not supported
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    _limit_memory(request["memory"])
    try:
        read = runpy.run_path(request["script"])["read"]
        answer = json.dumps(read(sys.stdin.buffer.read(), **request["arguments"]))
        if len(answer) > request["answer"]:
            raise MemoryError
    except MemoryError:
        answer = json.dumps({"failure": "size"})
    except ImportError:
        answer = json.dumps({"failure": "library"})
    except BaseException as error:  # Rust's panics do not derive from Exception
        answer = json.dumps({"failure": "size" if "limit exceeded" in str(error) else "damaged"})
    sys.stdout.write(answer)


if __name__ == "__main__":
    main()
