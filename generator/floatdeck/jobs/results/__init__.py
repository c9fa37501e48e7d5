"""From OpenFAST's outputs to statistics, DELs and a design's loads table."""
