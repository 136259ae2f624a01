"""A released structure and its virtual work in live cells, for the force method and unit loads.

`calculation` runs the steps in order; start there.
"""
