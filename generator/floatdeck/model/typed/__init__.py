"""What a person typed, as a model: spellings are read as meant, and faults are told in plain words."""
