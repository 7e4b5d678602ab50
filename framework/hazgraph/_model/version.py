"""The versions of the program and of what it promises to keep."""

__version__ = "1.1.0"

FORMAT = 1  # of facility files and of saved results
PLUGIN_API = 1
