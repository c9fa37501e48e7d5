"""Runs of the real OpenFAST, held against the prediction."""
