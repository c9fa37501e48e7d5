# The MIT/NREL TLP under the IEA 15 MW, with the depth, thrusts and fairleads of Di Carlo et al. (2024)
# regress: skip, since the turbine comes with the rosco package
format_version: 1
floater: mit-tlp
turbine: iea-15mw
scale: 1
depth: 100
hub_height: 150
loads: {source_thrust_n: 819000, thrust_n: 1785000}
mooring: {tendon_material: polyester, fairlead_radius_m: 40}
