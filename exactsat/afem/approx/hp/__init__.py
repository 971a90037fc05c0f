"""`solve`: search in float64 for a small mesh that meets a tolerance, and prove it once.

`loop` joins the steps `grow`, `reduce`, `tune`, `prune` and `prove`. Only the last one is trusted.
"""
