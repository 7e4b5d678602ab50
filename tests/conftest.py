import pytest
from click.testing import CliRunner
from hypothesis import settings

from hazgraph._cli.main import cli

# Property tests are seeded and quick, and never timed.
settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def run():
    """The command, in this process."""
    return lambda *arguments: CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
