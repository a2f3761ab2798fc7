# yaml-language-server: $schema=../schemas/pipeline.schema.json
description: The CM pipeline at the five resolutions of Park et al. 2024, and with modularity.
params:
  network: network.tsv
stages:
  graph: { use: clean, with: { file: "${network}" } }
  clusters:
    use: leiden
    in: { graph: graph }
    matrix:
      - { resolution: 0.5 }
      - { resolution: 0.1 }
      - { resolution: 0.01 }
      - { resolution: 0.001 }
      - { resolution: 0.0001 }
      - { objective: modularity }
  filtered: { use: filter, in: { clustering: clusters } }
  refined: { use: cm, in: { clustering: filtered } }
  final: { use: filter, in: { clustering: refined }, with: { dropTrees: false } }
  stats-before: { use: stats, in: { clustering: clusters } }
  stats: { use: stats, in: { clustering: final } }
  fates: { use: fates, in: { before: clusters, after: final } }
