"""The steps by which `afem/search.py` looks for a small mesh that meets a tolerance."""
