"""Running a deck in OpenFAST, against the prediction."""
