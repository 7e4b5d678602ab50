"""Questions that take many assessments to answer."""
