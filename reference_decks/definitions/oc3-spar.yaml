# Every figure is from NREL's public FAST 8 model of this floater (certification test 24), unless marked.
title: OC3-Hywind spar under a generic 5 MW turbine
turbine: 5mw
depth_m: 320
displacement_m3: 8029.21
members:
  - {start_m: [0, 0, -120], end_m: [0, 0, -12], diameter_m: 9.4}
  - {start_m: [0, 0, -12], end_m: [0, 0, -4], diameter_m: [9.4, 6.5]}
  - {start_m: [0, 0, -4], end_m: [0, 0, 10], diameter_m: 6.5}
platform: {mass_t: 7466.33, centre_z_m: -89.9155, tilt_inertia: 4.22923e+9, yaw_inertia: 1.6423e+8}
tower: {foot_m: 10, diameters_m: [6.5, 3.87], mass_t: 249.7}   # Wu 2021, Tables 2-1 and 2-3
yaw_spring_nm_rad: 9.834e+7
linear_damping: [1.0e+5, 1.0e+5, 1.3e+5, 0, 0, 1.3e+7]
mooring:
  line: {Diam: 0.09, MassDen: 77.7066, EA: 3.84243e+8}
  length_m: 902.2
  fairlead: {radius_m: 5.2, z_m: -70, headings_deg: [0, 120, 240]}
  anchor: {radius_m: 853.87}
