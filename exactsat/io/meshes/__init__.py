"""Meshes and domains in files."""
