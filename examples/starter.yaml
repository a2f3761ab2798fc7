# yaml-language-server: $schema=../schemas/pipeline.schema.json
name: starter
seed: 1

# Defaults for --set name=value. Null means that it must be set.
params:
  network: null
  resolution: 0.01

# "wellknit stages" lists what can follow "use", and "wellknit stages leiden" shows one stage's parameters.
stages:
  # Reads the network, without its loops, repeated edges and directions.
  graph:
    use: clean
    with: { file: "${network}" }

  clusters:
    use: leiden
    in: { graph: graph }
    with: { objective: cpm, resolution: "${resolution}" }
    # To try several values, and run every later stage once for each:
    # matrix: { resolution: [0.1, 0.01, 0.001] }
  # Drops trees, and clusters of fewer than 11 nodes.
  filtered:
    use: filter
    in: { clustering: clusters }

  # Cuts and reclusters until every cluster's minimum cut is above the threshold.
  refined:
    use: cm
    in: { clustering: filtered }
    with: { threshold: log10(n) }

  final:
    use: filter
    in: { clustering: refined }
    with: { dropTrees: false }

  stats:
    use: stats
    in: { clustering: final }
