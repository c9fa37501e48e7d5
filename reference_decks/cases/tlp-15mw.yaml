format_version: 1
floater: mit-tlp
rating: 15
depth: 100
