# Every figure is from NREL's public FAST 8 model of this floater (certification test 25), unless marked.
title: OC4-DeepCwind semi-submersible under a generic 5 MW turbine
turbine: 5mw
depth_m: 200
displacement_m3: 13917
members:
  - {start_m: [0, 0, -20], end_m: [0, 0, 10], diameter_m: 6.5, wall_m: 0.03, drag: 0.56}
  - {start_m: [-28.8675, 0, -14], end_m: [-28.8675, 0, 12], diameter_m: 12, wall_m: 0.06, drag: 0.61, copies: 3}
  - {start_m: [-28.8675, 0, -20], end_m: [-28.8675, 0, -14], diameter_m: 24, wall_m: 0.06, drag: 0.68, keel_drag: 9.6, copies: 3}
  - {start_m: [14.4338, -19, 10], end_m: [14.4338, 19, 10], diameter_m: 1.6, wall_m: 0.0175, drag: 0.63, copies: 3}
  - {start_m: [14.4338, -13, -17], end_m: [14.4338, 13, -17], diameter_m: 1.6, wall_m: 0.0175, drag: 0.63, copies: 3}
  - {start_m: [-3.25, 0, 10], end_m: [-22.87, 0, 10], diameter_m: 1.6, wall_m: 0.0175, drag: 0.63, copies: 3}
  - {start_m: [-3.25, 0, -17], end_m: [-16.87, 0, -17], diameter_m: 1.6, wall_m: 0.0175, drag: 0.63, copies: 3}
  - {start_m: [-3.25, 0, -16.2], end_m: [-22.87, 0, 9.13], diameter_m: 1.6, wall_m: 0.0175, drag: 0.63, copies: 3}
fill:                       # sea water up to these levels, in the members counted as listed with their copies
  - {members: [2, 3, 4], level_m: -6.17}
  - {members: [5, 6, 7], level_m: -14.95}   # that model has -14.89 m, over a floor 0.06 m thick
platform: {mass_t: 3852.18, centre_z_m: -8.6588, tilt_inertia: 2.56193e+9, yaw_inertia: 4.24265e+9}
tower: {foot_m: 10, diameters_m: [6.5, 3.87], mass_t: 249.7}   # Wu 2021, Tables 2-1 and 2-3
mooring:
  line: {Diam: 0.0766, MassDen: 113.35, EA: 7.536e+8}
  length_m: 835.35
  fairlead: {radius_m: 40.868, z_m: -14, headings_deg: [60, 180, 300]}
  anchor: {radius_m: 837.6}
