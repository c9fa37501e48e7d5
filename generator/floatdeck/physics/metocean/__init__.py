"""From many states of wind and sea to a few, and the turbulence models of IEC 61400."""
