format_version: 1
floater: iti-barge
rating: 15
depth: 100
