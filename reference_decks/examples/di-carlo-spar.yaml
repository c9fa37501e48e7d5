# The WindCrete spar under the IEA 15 MW, with the depth and thrusts of Di Carlo et al. (2024)
# regress: skip, since the turbine comes with the rosco package
format_version: 1
floater: windcrete
turbine: iea-15mw
scale: 1
depth: 380
hub_height: 150
loads: {source_thrust_n: 2419000, thrust_n: 1785000}
