"""The steady state of the static scheme in a body with walls. docs/walls.md describes the method.

One step is written as a sparse matrix, so the steady state is one linear system. Something must hold the body, and
loads may act only on its walls. Read the modules in this order: lattice, affine, link_rules, balance, steady_state.
"""
