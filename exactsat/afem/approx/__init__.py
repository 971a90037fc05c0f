"""Floats that suggest solutions, fluxes and meshes. Any output leaves the bounds true."""
