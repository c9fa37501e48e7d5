# A reconstruction from Kikuchi and Ishihara 2019 (Tables 2, 4, 5, 7 and 8). It is not the designer's model.
title: Fukushima FORWARD semi-submersible (a reconstruction) under a generic 2 MW turbine
turbine: 2mw
depth_m: 120                # assumed
displacement_m3: 5684       # the paper's eq. 10: floater and turbine, 5,826 t
members:                    # the paper's sizes, walls and drag. Where braces and pontoons end, and the pontoons' diameter: assumed
  - {start_m: [0, 0, -17.3], end_m: [0, 0, 10.7], diameter_m: 5, wall_m: 0.06, drag: 0.56}
  - {start_m: [-27.597, 0, -17.3], end_m: [-27.597, 0, 10.7], diameter_m: 8, wall_m: 0.06, drag: 0.61, copies: 3}
  - {start_m: [-27.597, 0, -21.3], end_m: [-27.597, 0, -17.3], diameter_m: 16, wall_m: 0.06, drag: 0.68, keel_drag: 9.6, copies: 3}
  - {start_m: [-2.5, 0, 9.5], end_m: [-23.597, 0, 9.5], diameter_m: 2.25, wall_m: 0.03, drag: 0.63, copies: 3}
  - {start_m: [-19.597, 0, -19.3], end_m: [-2.5, 0, -16], diameter_m: 1.6, wall_m: 0.03, drag: 0.63, copies: 3}
  - {start_m: [-23.597, 0, -12], end_m: [-2.5, 0, 7], diameter_m: 2.25, wall_m: 0.03, drag: 0.63, copies: 3}
fill:                       # levels follow from the vertical balance, which unlike the paper's counts the lines' pull
  - {members: [2, 3, 4], level_m: -17.3}
  - {members: [5, 6, 7], level_m: -21.3}
balance: true
limits: {pitch_damping: 0.03}  # assumed: so small a rotor cannot damp this hull by 5 %
platform: {mass_t: 2409.276}   # the paper's steel; its centre and gyration are the members'
tower: {foot_m: 10.7, diameters_m: [5, 3], mass_t: 188.5}   # assumed
mooring:                    # the paper, but for the volume-equivalent diameter and the layout, which are assumed
  line: {Diam: 0.249, MassDen: 382, EA: 2.41e+9}
  length_m: 673
  fairlead: {radius_m: 35.6, z_m: -17.3, headings_deg: [60, 60, 180, 180, 300, 300]}
  anchor: {angle_deg: 40, headings_deg: [45, 75, 165, 195, 285, 315]}   # the angle is taken from the vertical
