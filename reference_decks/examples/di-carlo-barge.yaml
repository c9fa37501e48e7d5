# The ITI barge under the IEA 15 MW, with the scale, depth and thrusts of Di Carlo et al. (2024)
# regress: skip, since the turbine comes with the rosco package
format_version: 1
floater: iti-barge
turbine: iea-15mw
scale: 1.35
depth: 100
hub_height: 150
loads: {source_thrust_n: 819000, thrust_n: 1785000}
