# The keys that network.yaml cannot use beside its own, and the defaults of the rest.
$schema: network.schema.json
populations: [{name: A, size: 2, first_id: 11}, {name: B, size: 3, first_id: 21}]
connections: {file: pairs.txt, columns: [source, target], weight: {constant: 40}, delay: {constant: 1.5}}
