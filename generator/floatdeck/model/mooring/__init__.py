"""MoorDyn's lines, points, bodies and rods."""
