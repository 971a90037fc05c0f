"""The machine checks of docs/proofs/contraction.md. Each step returns whether it holds."""
