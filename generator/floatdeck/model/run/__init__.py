"""What OpenFAST demands of a run's settings."""
