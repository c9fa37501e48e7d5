"""Froude's similarity of a whole deck: turbine, controller, site and run as well as the floater."""
