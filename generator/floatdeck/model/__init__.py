"""What a deck holds, free of any file layout or OpenFAST version."""
