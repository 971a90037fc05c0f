"""Exact numbers, rules, rounding, balls and `Enclosure`; users' arguments."""
