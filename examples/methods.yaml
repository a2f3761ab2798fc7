# yaml-language-server: $schema=../schemas/pipeline.schema.json
description: The CM pipeline with each method of Park et al. 2024. On cit-HepPh it gives that network's rows of their tables.
params:
  network: network.tsv
  k: 10
stages:
  graph: { use: clean, with: { file: "${network}" } }
  clusters:
    in: { graph: graph }
    matrix:
      - { case: leiden-cpm, use: leiden, resolution: 0.01 }
      - { case: leiden-mod, use: leiden, objective: modularity }
      - { case: ikc, use: ikc, k: "${k}" }
      - { case: infomap, use: infomap }
      - { case: mcl, use: mcl, inflation: 2 }
  filtered: { use: filter, in: { clustering: clusters } }
  refined: { use: cm, in: { clustering: filtered } }
  final: { use: filter, in: { clustering: refined }, with: { dropTrees: false } }
  stats-before: { use: stats, in: { clustering: clusters } }
  fates: { use: fates, in: { before: clusters, after: final } }
