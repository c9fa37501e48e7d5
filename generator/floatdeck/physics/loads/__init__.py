"""Response in wind and waves, in the frequency domain: spectra, extremes and fatigue."""
