"""Mass, hydrostatics, lines, rotor loads, modes and the closed loop, as functions of a deck."""
