"""`check`: audits of a user's results, and of the paper's table."""
