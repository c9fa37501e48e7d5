format_version: 1
floater: oc3-spar
rating: 15
scale: 1.48   # stated, so that no search for the scale can make up for a wrong exponent
depth: 380
openfast_version: "3.5"
