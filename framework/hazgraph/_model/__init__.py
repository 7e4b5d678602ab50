"""The data that flows through hazgraph: facilities, events and findings."""
