"""Compiled loops. They check nothing, and they release the GIL.

Values are in grade steps, from 0 to ``top = levels - 1``: bytes on a finite chain, doubles under
the product t-norm. A table of grades is item-major, shape (items, rows), and a table of scores
factor-major, shape (factors, rows), so that every loop runs along the rows. 255 is no answer.
"""
