"""From findings to text, files and pages."""
