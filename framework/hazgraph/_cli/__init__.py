"""The `hazgraph` command."""
