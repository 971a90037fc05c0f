"""What can be enclosed to N digits: families, grids, sweeps and verdicts. It knows no element."""
