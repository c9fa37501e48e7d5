format_version: 1
floater: oc3-spar
rating: 15
depth: 380
openfast_version: "3.5"
