"""A deck's inputs by name: to list, read and change them."""
