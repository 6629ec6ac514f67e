"""Everything that a program can depend on, as plain data, and what would break one.

After adding to the product, record the additions with `python -m tests.release.surface`. It refuses to
record a break.
"""

import json
import re
import sys
from pathlib import Path

import typer.main

from app.api.main import create_app
from app.cli.main import build
from app.runtime.errors import CritvalError
from app.settings import Settings

RELEASED = Path(__file__).with_name("released.json")
CORRECTED_DEFAULTS = [
    (r"POST /v1/kss(-ff)?/\w+ in (.*\.)?lags", "bic"),
    (r"POST /v1/mdf/\w+ in (.*\.)?scheme", "second-difference"),
    (r"POST /v1/mdf/\w+ in (.*\.)?sieve", False),
]
"""Places, with the default that they had. One may change only to correct a wrong result, and "Upgrades" in
docs/production.md lists each."""
_LOWER, _UPPER = (
    ("minimum", "exclusiveMinimum", "minItems"),
    ("maximum", "exclusiveMaximum", "maxItems", "maxLength"),
)


def _facts(schema, schemas, place):
    """A schema flattened to {place: the kinds of value there, its default and its bounds}."""
    if "$ref" in schema:
        schema = schemas[schema["$ref"].rpartition("/")[2]] | {k: v for k, v in schema.items() if k != "$ref"}
    own, facts = {"kinds": []}, {}
    for branch in schema.get("anyOf", [schema]):
        branch = schemas[branch["$ref"].rpartition("/")[2]] if "$ref" in branch else branch
        choices = branch.get("enum") or ([branch["const"]] if "const" in branch else [])
        own["kinds"] += [f"={choice}" for choice in choices] or [branch.get("type", "any")]
        own |= {bound: branch[bound] for bound in _LOWER + _UPPER if bound in branch}
        for name, child in branch.get("properties", {}).items():
            facts |= _facts(child, schemas, f"{place}.{name}")
            facts[f"{place}.{name}"]["required"] = name in branch.get("required", ())
        for child in (branch.get("items"), branch.get("additionalProperties")):
            if isinstance(child, dict):
                facts |= _facts(child, schemas, f"{place}[]")
    return facts | {place: own | ({"default": schema["default"]} if "default" in schema else {})}


def _routes():
    document, facts = create_app(Settings(api_keys=[])).openapi(), {}
    schemas = document["components"]["schemas"]
    for path, item in document["paths"].items():
        for method, operation in item.items():
            route = f"{method.upper()} {path}"
            facts[route] = {"default": operation["operationId"]}
            for parameter in operation.get("parameters", []):
                facts |= _facts(parameter["schema"], schemas, f"{route} in {parameter['name']}")
                facts[f"{route} in {parameter['name']}"]["required"] = parameter["required"]
            for kind, content in operation.get("requestBody", {}).get("content", {}).items():
                facts |= _facts(content["schema"], schemas, f"{route} in {kind}")
            for status, response in operation["responses"].items():
                for kind, content in response["content"].items() if status < "300" else ():
                    facts |= _facts(content["schema"], schemas, f"{route} out {status} {kind}")
    return facts


def _commands(command, words):
    facts = {words: {}}
    for parameter in command.params:
        for name in parameter.opts + parameter.secondary_opts:
            facts[f"{words} in {name}"] = {"required": parameter.required, "default": parameter.default}
    for name, child in getattr(command, "commands", {}).items():
        facts |= _commands(child, f"{words} {name}")
    return facts


def current():
    facts = _routes() | _commands(typer.main.get_command(build()), "critval")
    facts |= {f"CRITVAL_{name.upper()}": {} for name in Settings.model_fields}
    facts |= {f"error {error.code}": {"default": error.status} for error in CritvalError.__subclasses__()}
    return json.loads(json.dumps(facts))


def _takes(facts, number):
    low, high = (next((facts[b] for b in bounds[:2] if b in facts), None) for bounds in (_LOWER, _UPPER))
    return "number" in facts.get("kinds", ()) and None not in (low, high) and low < number < high


def _changes(old, new, is_input):
    listed = [re.fullmatch(r"=([\d.]+)", kind) for kind in old.get("kinds", ())]
    if is_input and listed and all(own and _takes(new, float(own[1])) for own in listed):
        old = new | {name: old[name] for name in ("required", "default") if name in old}  # now a whole range
    if is_input:
        yield "is now required", new.get("required") and not old.get("required")
        yield "takes less", not set(old.get("kinds", ())) <= set(new.get("kinds", ()))
        for bound in _LOWER + _UPPER:
            if bound.endswith("Items") and "array" not in old.get("kinds", ()):  # it took no list before
                continue
            sign = 1 if bound in _LOWER else -1
            yield (
                f"has a tighter {bound}",
                bound in new and (bound not in old or sign * new[bound] > sign * old[bound]),
            )
    else:
        yield "may now be absent", old.get("required") and not new.get("required")
        yield "gives more", not set(new.get("kinds", ())) <= set(old.get("kinds", ()))
    yield "has another default", "default" in old and new.get("default") != old["default"]


def _binding(place, facts):
    """The facts of a released place, but for a default that has been corrected."""
    corrected = [("default", old) for pattern, old in CORRECTED_DEFAULTS if re.fullmatch(pattern, place)]
    return {name: fact for name, fact in facts.items() if (name, fact) not in corrected}


def breaks(released, now):
    found = [f"{place} is gone" for place in released.keys() - now.keys()]
    for place in released.keys() & now.keys():
        old = _binding(place, released[place])
        found += [f"{place} {what}" for what, so in _changes(old, now[place], " in " in place) if so]
    for place in now.keys() - released.keys():
        parent = place.rpartition(".")[0] if place.rpartition(".")[0] in now else place.partition(" in ")[0]
        if " in " in place and now[place].get("required") and parent in released:
            found.append(f"{place} is new and required")
    return sorted(found)


def released():
    """The file groups places by their facts, which most of them share."""
    return {place: group["facts"] for group in json.loads(RELEASED.read_text()) for place in group["places"]}


if __name__ == "__main__":
    surface, groups = current(), {}
    if RELEASED.exists() and (broken := breaks(released(), surface)):
        sys.exit("\n".join(broken))
    for where, known in sorted(surface.items()):
        groups.setdefault(json.dumps(known, sort_keys=True), {"facts": known, "places": []})["places"].append(
            where
        )
    RELEASED.write_text(json.dumps(list(groups.values()), indent=0) + "\n")
