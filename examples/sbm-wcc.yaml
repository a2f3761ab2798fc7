# yaml-language-server: $schema=../schemas/pipeline.schema.json
description: A stochastic block model, then WCC. A block need not be connected, and WCC makes each cluster so.
params:
  network: network.tsv
stages:
  graph: { use: clean, with: { file: "${network}" } }
  clusters: { use: sbm-fit, in: { graph: graph } }
  final: { use: wcc, in: { clustering: clusters } }
  stats-before: { use: stats, in: { clustering: clusters } }
  stats: { use: stats, in: { clustering: final } }
