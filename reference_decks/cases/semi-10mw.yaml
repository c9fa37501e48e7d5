format_version: 1
floater: oc4-semi
rating: 10
openfast_version: "4.1"
