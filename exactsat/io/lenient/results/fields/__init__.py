"""The second step: what each entry of a grid claims, and for which cell.

A list of results and a pivoted table are read alike. Some columns hold values. The cell of a
value is made up of the labels of its row, the headings of its column, the notes and the options.
"""
