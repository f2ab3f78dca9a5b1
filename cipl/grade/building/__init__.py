"""Finding out how to build and run a submission that comes with no instructions."""
