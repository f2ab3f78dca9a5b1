"""An autograder for Gradescope, after `docs/specs.md` in gradescope/autograder_samples."""
