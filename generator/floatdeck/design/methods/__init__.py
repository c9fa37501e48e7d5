"""The hull methods: how a floater grows."""
