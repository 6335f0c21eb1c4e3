# Three stored targets: each starts as the vendor's factory install, and needs no server.
people: [people]
targets:
  cucm:
    system: cucm
    manifests: [cucm]
    prune: true
  unity:
    system: unity
    manifests: [unity]
    prune: true
  ucware:
    system: ucware
    manifests: [ucware]
    prune: true
