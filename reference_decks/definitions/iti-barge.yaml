# "FAST 8" is NREL's public FAST 8 model of this floater (certification test 22).
title: ITI Energy barge under a generic 5 MW turbine
turbine: 5mw
depth_m: 150                # Di Carlo et al. 2024, section 3.2
displacement_m3: 6000       # Di Carlo et al. 2024, Table 4
members:                    # sides and draft: that table. Freeboard and drag: assumed
  - {start_m: [0, 0, -4], end_m: [0, 0, 6], sides_m: [40, 40], drag: 1.0}
trapped_water_m: [10, 10, 4]   # assumed: a covered moonpool, which makes up the published displacement
platform: {mass_t: 5452, centre_z_m: -0.2818, tilt_inertia: 7.269e+8, yaw_inertia: 1.4539e+9}   # FAST 8
tower: {foot_m: 0, diameters_m: [6.0, 3.87], mass_t: 347.46}   # mass: FAST 8. Diameters: assumed
mooring:                    # FAST 8
  line: {Diam: 0.0809, MassDen: 130.403, EA: 5.89e+8}
  length_m: 473.312
  fairlead: {radius_m: 28.2843, z_m: -4, headings_deg: [45, 45, 135, 135, 225, 225, 315, 315]}
  anchor: {radius_m: 423.422, headings_deg: [23.965, 66.035, 113.965, 156.035, 203.965, 246.035, 293.965, 336.035]}
