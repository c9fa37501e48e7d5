# A reconstruction from Di Carlo et al. 2024 (section 3.2, Tables 4 and 6). It is not the designer's model.
title: OO-Star semi-submersible (a reconstruction) under a generic 10 MW turbine
turbine: 10mw
depth_m: 130                # the paper
displacement_m3: 23509      # the paper
members:                    # the paper: draft 22, column distance 37, outer base 15.8, pontoon breadth 16. The rest: assumed
  - {start_m: [0, 0, -22], end_m: [0, 0, -15], diameter_m: 16.2}
  - {start_m: [0, 0, -15], end_m: [0, 0, -4], diameter_m: [16.2, 12.05]}
  - {start_m: [0, 0, -4], end_m: [0, 0, 11], diameter_m: 12.05}
  - {start_m: [-37, 0, -22], end_m: [-37, 0, -21.5], diameter_m: 22.8, keel_drag: 9.6, copies: 3}
  - {start_m: [-37, 0, -21.5], end_m: [-37, 0, -15], diameter_m: 15.8, copies: 3}
  - {start_m: [-37, 0, -15], end_m: [-37, 0, -4], diameter_m: [15.8, 13.4], copies: 3}
  - {start_m: [-37, 0, -4], end_m: [-37, 0, 9.5], diameter_m: 13.4, copies: 3}
  - {start_m: [-6.4, 0, -18.5], end_m: [-30.8, 0, -18.5], sides_m: [16, 7], drag: 1.5, copies: 3}
platform: {mass_t: 21709, centre_z_m: -15.23, tilt_inertia: 9.4e+9, yaw_inertia: 1.63e+10}   # inertias: assumed
tower: {foot_m: 11, diameters_m: [11.5, 5.5], mass_t: 1257}   # assumed
mooring:                    # three catenary lines: the paper. The rest: assumed
  line: {Diam: 0.247, MassDen: 375, EA: 1.6e+9}
  length_m: 703
  fairlead: {radius_m: 44, z_m: 9.5, headings_deg: [60, 180, 300]}
  anchor: {radius_m: balance}   # where the lines' pull floats the published mass at its draft
