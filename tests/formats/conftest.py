import pytest

from flowmodels.core.errors import InputError
from flowmodels.formats.reading import read_quietly


@pytest.fixture
def save(tmp_path):
    def save(content, name="net.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    """The network in a file with this content."""

    def read(content, name="net.csv", nodes=None, **options):
        return read_quietly(save(content, name), nodes=nodes and save(nodes, "nodes.csv"), **options)

    return read


@pytest.fixture
def refusal(read):
    """The message that this content is refused with."""

    def refusal(*arguments, **options):
        with pytest.raises(InputError) as caught:
            read(*arguments, **options)
        return str(caught.value)

    return refusal
