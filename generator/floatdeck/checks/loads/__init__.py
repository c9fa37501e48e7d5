"""The loads at a site as figures and findings."""
