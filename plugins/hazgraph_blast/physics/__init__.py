"""Pure functions on SI floats or arrays: the flow through a hole, the cloud that it makes, and its blast wave."""
