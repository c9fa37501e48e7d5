# Open sea off the US East Coast: normal seas for fatigue, severe seas, and the 50-year storm.
#
# Normal seas, and the Weibull wind (9.77 m/s, shape 2.12), are those of Gaertner et al. (2020), in bins of 2 m/s.
# The calm takes the sea of the lowest bin. Their turbulence is the offshore one of IEC 61400-3 (2009), from
# Charnock's roughness: the 90 % quantile at a height of 150 m, with a constant of 0.011 and I15 = 0.14.
# Severe seas and the 50-year sea are those of WEIS's examples for VolturnUS-S. The severe seas have the normal
# turbulence of IEC class B, and the storm the one-hour wind of class I. No source gives a current.
format_version: 1
title: US East Coast
life_years: 25
turbine_class: IB
conditions:
  - {name: calm, rotor: parked, wind_speed_m_s: 2, wave_height_m: 1.1, wave_period_s: 8.52, probability: 0.0786}
  - {name: normal-4, wind_speed_m_s: 4, turbulence: 0.125, wave_height_m: 1.1, wave_period_s: 8.52, probability: 0.1361}
  - {name: normal-6, wind_speed_m_s: 6, turbulence: 0.107, wave_height_m: 1.18, wave_period_s: 8.31, probability: 0.1746}
  - {name: normal-8, wind_speed_m_s: 8, turbulence: 0.099, wave_height_m: 1.32, wave_period_s: 8.01, probability: 0.1791}
  - {name: normal-10, wind_speed_m_s: 10, turbulence: 0.095, wave_height_m: 1.54, wave_period_s: 7.65, probability: 0.1552}
  - {name: normal-12, wind_speed_m_s: 12, turbulence: 0.093, wave_height_m: 1.84, wave_period_s: 7.44, probability: 0.1164}
  - {name: normal-14, wind_speed_m_s: 14, turbulence: 0.092, wave_height_m: 2.19, wave_period_s: 7.46, probability: 0.0764}
  - {name: normal-16, wind_speed_m_s: 16, turbulence: 0.092, wave_height_m: 2.6, wave_period_s: 7.64, probability: 0.0443}
  - {name: normal-18, wind_speed_m_s: 18, turbulence: 0.091, wave_height_m: 3.06, wave_period_s: 8.05, probability: 0.0227}
  - {name: normal-20, wind_speed_m_s: 20, turbulence: 0.091, wave_height_m: 3.62, wave_period_s: 8.52, probability: 0.0103}
  - {name: normal-22, wind_speed_m_s: 22, turbulence: 0.092, wave_height_m: 4.03, wave_period_s: 8.99, probability: 0.0042}
  - {name: normal-24, wind_speed_m_s: 24, turbulence: 0.092, wave_height_m: 4.52, wave_period_s: 9.45, probability: 0.0015}
  - {name: severe-4, wind_speed_m_s: 4, turbulence: 0.301, wave_height_m: 6.3, wave_period_s: 11.5}
  - {name: severe-6, wind_speed_m_s: 6, turbulence: 0.236, wave_height_m: 8, wave_period_s: 12.7}
  - {name: severe-8, wind_speed_m_s: 8, turbulence: 0.203, wave_height_m: 8, wave_period_s: 12.7}
  - {name: severe-10, wind_speed_m_s: 10, turbulence: 0.183, wave_height_m: 8.1, wave_period_s: 12.8}
  - {name: severe-12, wind_speed_m_s: 12, turbulence: 0.170, wave_height_m: 8.5, wave_period_s: 13.1}
  - {name: severe-14, wind_speed_m_s: 14, turbulence: 0.161, wave_height_m: 8.5, wave_period_s: 13.1}
  - {name: severe-16, wind_speed_m_s: 16, turbulence: 0.154, wave_height_m: 9.8, wave_period_s: 14.1}
  - {name: severe-18, wind_speed_m_s: 18, turbulence: 0.149, wave_height_m: 9.8, wave_period_s: 14.1}
  - {name: severe-20, wind_speed_m_s: 20, turbulence: 0.144, wave_height_m: 9.8, wave_period_s: 14.1}
  - {name: severe-22, wind_speed_m_s: 22, turbulence: 0.141, wave_height_m: 9.8, wave_period_s: 14.1}
  - {name: severe-24, wind_speed_m_s: 24, turbulence: 0.138, wave_height_m: 9.9, wave_period_s: 14.1}
  - {name: storm, rotor: parked, wind_speed_m_s: 47.5, turbulence: 0.11, shear_exponent: 0.11,
     wave_height_m: 10.68, wave_period_s: 14.2, duration_s: 10800}
