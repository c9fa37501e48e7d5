# A reconstruction from Di Carlo et al. 2024 (sections 3.2 and 4.4, Table 4). It is not the designer's model.
title: WindCrete spar (a reconstruction) under a generic 15 MW turbine
turbine: 15mw
depth_m: 200                # the paper
displacement_m3: 40540      # the paper
members:                    # the paper: draft 155, diameter 18.6. The rounded keel and the neck: assumed
  - {start_m: [0, 0, -155], end_m: [0, 0, -153.5], diameter_m: [3, 10.4]}
  - {start_m: [0, 0, -153.5], end_m: [0, 0, -150.5], diameter_m: [10.4, 16.3]}
  - {start_m: [0, 0, -150.5], end_m: [0, 0, -145.7], diameter_m: [16.3, 18.6]}
  - {start_m: [0, 0, -145.7], end_m: [0, 0, -10], diameter_m: 18.6}
  - {start_m: [0, 0, -10], end_m: [0, 0, -0.5], diameter_m: [18.6, 13.2]}
  - {start_m: [0, 0, -0.5], end_m: [0, 0, 15], diameter_m: 13.2}
platform: {mass_t: 36550, centre_z_m: -113.08, tilt_inertia: 5.3e+10, yaw_inertia: 1.9e+9}   # inertias: assumed
tower: {foot_m: 0, diameters_m: [13.2, 6.5], mass_t: 3260, material: concrete}   # concrete: the paper. Sizes: assumed
yaw_period_s: 12            # the paper; a yaw spring stands for the bridles
linear_damping: [0, 0, 3.0e+5, 0, 0, 1.0e+8]   # assumed
mooring:                    # three catenary lines: the paper. The rest: assumed
  line: {Diam: 0.301, MassDen: 561, EA: 2.3e+9}
  length_m: 615
  fairlead: {radius_m: 9.3, z_m: -90, headings_deg: [60, 180, 300]}
  anchor: {radius_m: balance}   # where the lines' pull floats the published mass at its draft
