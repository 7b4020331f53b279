"""What a client written against one OpenAPI schema relies on, and what it must send."""


def _fields(document, schema, path, depth=0):
    """Each nested field, with its schema and whether it is required."""
    while "$ref" in schema:
        schema = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]] | {
            k: v for k, v in schema.items() if k != "$ref"
        }
    if parts := [each for name in ("allOf", "oneOf") for each in schema.get(name, ())]:
        for part in parts:
            yield from _fields(
                document, part | {"nullable": schema.get("nullable", False)}, path, depth
            )
        return
    yield path, schema
    if depth < 6:
        inner = schema.get("properties", {}) | (
            {"[]": schema["items"]} if "items" in schema else {}
        )
        for name, each in inner.items():
            yield from _fields(document, each, f"{path}.{name}", depth + 1)


def contract(document):
    """Promises may only be added to, and demands only dropped.

    A demand has the place that it is made.
    """
    promises = set()
    demands = set()
    for url, methods in document["paths"].items():
        for method, operation in methods.items():
            name = f"{method} {url}"
            promises.add(name)
            for parameter in operation.get("parameters", ()):
                promises.add(f"{name} takes {parameter['name']}")
                demands |= (
                    {(name, f"needs {parameter['name']}")} if parameter.get("required") else set()
                )
            bodies = [("takes", operation.get("requestBody", {}))]
            bodies += [
                (f"gives {status}", body)
                for status, body in operation["responses"].items()
                if status < "300"
            ]
            for way, body in bodies:
                for media, content in body.get("content", {}).items():
                    for path, schema in _fields(
                        document, content["schema"], f"{name} {way} {media} "
                    ):
                        promises |= {path, f"{path} is {schema.get('type')}"}
                        if way == "takes":
                            promises |= {
                                f"{path} may be {each}"
                                for each in [
                                    *schema.get("enum", ()),
                                    *(["null"] if schema.get("nullable") else []),
                                ]
                            }
                            demands |= {
                                (path, f"needs {each}") for each in schema.get("required", ())
                            }
                        elif schema.get("nullable"):
                            demands.add((path, "may be null"))
    return promises, demands


def breaks(old, new):
    (promised, demanded), (promises, demands) = contract(old), contract(new)
    added = (f"{place} now {what}" for place, what in demands - demanded if place in promised)
    return sorted([*(f"No longer true: {each}" for each in promised - promises), *added])
