"""Tables as text, Markdown, CSV and LaTeX. Nothing here knows what their entries mean."""
