"""The plugin contract, and the loading of plugins."""
