"""One bound on the true coefficients for all degrees. docs/proofs/robustness.md has the proofs."""
