# "FAST 8" is NREL's public FAST 8 model of this floater (certification test 23).
title: MIT/NREL tension-leg platform under a generic 5 MW turbine
turbine: 5mw
depth_m: 200                # Di Carlo et al. 2024, section 3.2
displacement_m3: 12180      # Di Carlo et al. 2024, Table 4
members:                    # diameter and draft: that table. Freeboard and drag: assumed
  - {start_m: [0, 0, -47.89], end_m: [0, 0, 5], diameter_m: 18, drag: 0.6}
platform: {mass_t: 8600.41, centre_z_m: -40.612, tilt_inertia: 5.71624e+8, yaw_inertia: 3.61408e+8}   # FAST 8
tower: {foot_m: 0, diameters_m: [6.0, 3.87], mass_t: 347.46}   # mass: FAST 8. Diameters: assumed
mooring:                    # FAST 8; radius and stiffness also in Di Carlo et al. 2024, Table 9
  line: {Diam: 0.127, MassDen: 116.027, EA: 1.5e+9}
  length_m: 151.73
  segments: 10
  fairlead: {radius_m: 27, z_m: -47.89, headings_deg: [0, 0, 90, 90, 180, 180, 270, 270]}
  anchor: {radius_m: 27}
