import pytest

import hazgraph
from hazgraph_blast import hooks


@pytest.fixture(scope="session")
def build():
    """Build a site from nodes and further top-level tables, with only this plugin and any that are `beside` it."""

    def built(nodes, beside=(), **tables):
        plugins = hazgraph.load_plugins(hooks, *beside, installed=False)
        return hazgraph.build({"format": 1, "name": "Site", "nodes": nodes, **tables}, plugins=plugins)

    return built


@pytest.fixture(scope="session")
def assess(build):
    return lambda nodes, **tables: hazgraph.assess(build(nodes, **tables))
