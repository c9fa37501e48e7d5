"""One module or folder for each thing that a user asks for. Jobs read, design, check and write."""
