"""What differs in meaning between two decks."""
