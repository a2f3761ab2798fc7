# yaml-language-server: $schema=../../schemas/pipeline.schema.json
name: custom
description: A clustering method, a filter and an external script of one's own.
params:
  network: ../network.tsv
stages:
  graph: { use: clean, with: { file: "${network}" } }
  clusters: { use: ./label-propagation.ts, in: { graph: graph }, with: { rounds: 20 } }
  # cm reclusters with the method that made its input.
  refined: { use: cm, in: { clustering: clusters } }
  final: { use: ./dense.ts, in: { clustering: refined }, with: { minDensity: 0.15 } }
  scripted:
    use: command
    in: { graph: graph }
    with: { run: [node, ./triangles.mjs, "{in.graph}", "{out.clustering}"] }
