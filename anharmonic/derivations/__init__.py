"""The steps of the paper's derivation, for any degree and order. FLINT computes and SymPy prints."""
