# The OC4 semi at 15 MW for a stated site, trimmed level, with a 50-year storm for `floatdeck verify`
format_version: 1
floater: oc4-semi
rating: 15
depth: 150
site:
  wave_height_m: 3
  wave_period_s: 9
  wind_speed_m_s: 14
  storm: {wind_speed_m_s: 42, wave_height_m: 9, wave_period_s: 13, current_m_s: 0.6}
limits: {tilt_deg: 5, offset_m: 20, tension: 0.25}
ballast: {trim: true}
