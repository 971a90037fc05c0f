"""Constants over all of H¹, from both sides. docs/proofs/sobolev.md has the argument."""
