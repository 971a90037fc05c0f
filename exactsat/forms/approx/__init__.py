"""Suggestions. Any output of this folder leaves the digits true."""
