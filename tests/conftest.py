from hypothesis import settings

# Property tests are seeded and quick, and never timed.
settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")
