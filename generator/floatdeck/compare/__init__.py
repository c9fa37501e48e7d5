"""What differs between two decks, and regression against stored ones."""
