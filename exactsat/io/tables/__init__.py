"""Tables as text, Markdown, CSV, JSON and LaTeX, and values for C and for LaTeX macros."""
