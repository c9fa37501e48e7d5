# Our own model of the VolturnUS-S kind, from the sizes of Allen et al. (2020). It is not the designer's model.
title: Semi-submersible with box pontoons, of the VolturnUS-S kind, under a generic 15 MW turbine
turbine: 15mw
turbine_changes: {hub_height_m: 150, thrust_kn: 2053}   # the IEA 15 MW's deck, whose controller shaves the peak
depth_m: 200
displacement_m3: 20206
members:                    # walls and drag: assumed. The walls sum to the published 4,014 t of steel
  - {start_m: [0, 0, -20], end_m: [0, 0, 15], diameter_m: 10, wall_m: 0.064, drag: 0.7, keel_drag: 4}
  - {start_m: [-51.75, 0, -20], end_m: [-51.75, 0, 15], diameter_m: 12.5, wall_m: 0.032, drag: 0.7, keel_drag: 4, copies: 3}
  # A pontoon runs into its round columns so far that what it counts twice makes up for the corners that it leaves.
  - {start_m: [-3.9, 0, -16.5], end_m: [-46.84, 0, -16.5], sides_m: [12.5, 7], wall_m: 0.0534, drag: 2, copies: 3}
  - {start_m: [-5, 0, 14.545], end_m: [-45.5, 0, 14.545], diameter_m: 0.91, wall_m: 0.02, copies: 3}
boxes: true
platform: {mass_t: 17838, centre_z_m: -14.4, tilt_inertia: 1.2507e+10, yaw_inertia: 2.3667e+10}   # the IEA 15 MW's deck
balance: true
tower: {foot_m: 15, diameters_m: [10, 6.5], mass_t: 1483}   # that deck
mooring:
  line: {Diam: 0.333, MassDen: 685, EA: 3.27e+9}
  length_m: 850
  fairlead: {radius_m: 58, z_m: -14, headings_deg: [60, 180, 300]}
  anchor: {radius_m: 837.6}
