# The figures that each generic turbine is sized to. Blade shape, polars, stiffness and controller are our own.
# "FAST 8" is NREL's public FAST 8 model of the 5 MW turbine on its four floaters (certification tests 22 to 25).
5mw:
  rating_mw: 5              # Wu 2021, Table 2-1
  radius_m: 63              # Wu 2021, Table 2-1
  tip_speed_m_s: 80         # Wu 2021, Table 2-1
  hub_height_m: 90          # Di Carlo et al. 2024, Table 5
  thrust_kn: 819            # Di Carlo et al. 2024, Table 5
  blade_t: 17.74            # Wu 2021, Table 2-1
  hub_t: 56.78              # FAST 8
  nacelle_t: 240            # Wu 2021, Table 2-1
  gear_ratio: 97            # FAST 8
10mw:
  rating_mw: 10             # Wu 2021, Table 2-1 (DTU 10 MW), as are the next three
  radius_m: 89.2
  tip_speed_m_s: 90
  hub_height_m: 119
  thrust_kn: 1635           # Di Carlo et al. 2024, Table 5
  blade_t: 41               # Wu 2021, Table 2-1
  hub_t: 105                # what that table's total leaves
  nacelle_t: 446            # Wu 2021, Table 2-1
  gear_ratio: 50            # assumed
15mw:
  rating_mw: 15             # Wu 2021, Table 2-1, as are the next two
  radius_m: 120
  tip_speed_m_s: 95
  hub_height_m: 135         # Di Carlo et al. 2024, Table 5 (as on WindCrete)
  thrust_kn: 2419           # Di Carlo et al. 2024, Table 5 (as on WindCrete)
  blade_t: 65.25            # Wu 2021, Table 2-1
  hub_t: 189                # what that table's total leaves
  nacelle_t: 632            # Wu 2021, Table 2-1
  gear_ratio: 1             # direct drive; Wu 2021, Table 2-1
2mw:
  rating_mw: 2              # Kikuchi and Ishihara 2019, Table 1
  radius_m: 40              # that table's ratio to the 5 MW
  tip_speed_m_s: 76         # assumed
  hub_height_m: 74          # that table's ratio to the 5 MW
  thrust_kn: 310            # assumed; the table's ratio gives 392 kN, which this rotor cannot give steadily
  blade_t: 6.5              # assumed, as are the next three; with the tower they sum to Table 11's mass over 2.96
  hub_t: 20
  nacelle_t: 70
  gear_ratio: 83
