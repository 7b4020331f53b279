"""What the OpenAPI schema tells the author of a client."""

from collections import Counter

import pytest
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema

from core.api.fields import ModelSerializer, Serializer
from core.api.summaries import summary_of
from core.api.views import Endpoint


@pytest.fixture(scope="module")
def schema():
    GENERATOR_STATS.reset()
    built = SchemaGenerator().get_schema(public=True)
    assert not GENERATOR_STATS, "Building the schema gave warnings. See standard error."
    return built


@pytest.fixture
def operations(schema):
    return {
        f"{method.upper()} {path.removeprefix('/api/v1/')}": operation
        for path, methods in schema["paths"].items()
        for method, operation in methods.items()
    }


def test_the_schema_is_valid(schema):
    validate_schema(schema)


def test_no_description_is_borrowed_from_a_shared_base_class(schema):
    borrowed = [base.__doc__.splitlines()[0] for base in (Endpoint, Serializer, ModelSerializer)]
    assert [words for words in borrowed if words in str(schema)] == []


def test_every_operation_has_a_short_summary_of_its_own(operations):
    """Give the action a docstring, or name it in its endpoint's `summaries`."""
    summaries = {name: each.get("summary", "") for name, each in operations.items()}
    uses = Counter(summaries.values())
    assert {
        name: words
        for name, words in summaries.items()
        if not 0 < len(words) <= 100 or uses[words] > 1
    } == {}
    assert summaries["GET outages/{id}/"] == "Get an Outage"
    assert summaries["POST outages/{id}/approve/"] == "Outage: Approve"


def test_an_action_that_says_nothing_gets_no_summary():
    class Silent(Endpoint):
        """These words are about the endpoint, and not about its action."""

        def tally(self, request):
            pass

    assert summary_of(Silent(action="tally"), "GET") == ""


def headers(operation, status):
    return set(operation["responses"][status]["headers"]) - {"Unknown-Parameters"}


def takes(operation):
    return {each["name"]: each for each in operation["parameters"]}


def test_the_headers_are_described_where_they_apply(operations):
    create = operations["POST outages/"]
    read = operations["GET outages/{id}/"]
    step = operations["POST outages/{id}/approve/"]
    assert headers(create, "201") == {"ETag", "Location"}
    assert headers(operations["POST uploads/"], "202") == {"Location"}
    assert headers(operations["POST outages/check/"], "200") == set()
    assert headers(read, "200") == headers(read, "304") == {"ETag", "Body-Tag"}
    assert headers(step, "200") == {"ETag"}
    assert headers(read, "429") == {"Retry-After"}
    assert takes(create).keys() == {"Idempotency-Key"}
    assert takes(read).keys() == {"id", "If-None-Match"}
    assert takes(step).keys() == {"id", "If-Match", "Idempotency-Key"}


def test_lists_describe_their_cursor_and_repeated_filters(operations):
    outages = operations["GET outages/"]
    assert {"cursor", "changed_since", "page"} <= takes(outages).keys()
    assert "410" in outages["responses"]
    assert "active" in takes(outages)["status"]["schema"]["items"]["enum"]
    assert "cursor" not in takes(operations["GET statements/"])
