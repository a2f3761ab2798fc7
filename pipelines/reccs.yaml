name: reccs
description: Generates a synthetic network like a real one. The stage clusters is its ground truth.
seed: ${seed}
params:
  network: { description: "The network's file." }
  weights: { default: false, description: "true to read edge weights, or the name or position of their column." }
  clustering: { optional: true, description: "A clustering's file, to take in place of clustering the network." }
  method:
    {
      default: leiden-cpm,
      description: "leiden-cpm, leiden-mod, louvain, ikc, infomap, mcl, sbm-fit, bayan or a module.",
    }
  resolution: { optional: true, description: "The method's resolution: 0.01 for leiden-cpm, else 1." }
  k: { optional: true, description: "The k of ikc: 10." }
  variant: { default: exact, description: "exact, v1, v2 or per-cluster." }
  fidelity: { default: false, description: "Whether to compare the result with the real network." }
  shards: { optional: true, description: "How many tasks to deal the clusters to, in cm, wcc and stats." }
  seed: { default: 1, description: "The seed of every random choice." }
defaults:
  - { use: "${method}", resolution: "${resolution}", k: "${k}" }
stages:
  graph:
    use: clean
    with: { file: "${network}", weights: "${weights}" }
  clusters:
    - when: ${clustering}
      use: import
      in: { graph: graph }
      with: { file: "${clustering}" }
    - use: ${method}
      in: { graph: graph }
  stats:
    use: stats
    shards: ${shards}
    in: { clustering: clusters }
  split:
    use: split
    in: { clustering: clusters }
  sbm-clustered:
    - when: { equal: ["${variant}", exact] }
      use: sbm
      in: { graph: split.clustered, clustering: clusters }
      with: { exact: true }
    - use: sbm
      in: { graph: split.clustered, clustering: clusters }
  sbm-singleton:
    - when: { equal: ["${variant}", exact] }
      use: sbm
      in: { graph: split.singleton, clustering: clusters }
      with: { exact: true }
    - use: sbm
      in: { graph: split.singleton, clustering: clusters }
  reccs:
    use: reccs
    in: { graph: sbm-clustered, reference: split.clustered, clustering: clusters, stats: stats }
    with: { variant: "${variant}" }
  final:
    use: merge
    in: { graphs: [reccs, sbm-singleton], reference: graph }
  fidelity:
    when: ${fidelity}
    use: fidelity
    in: { reference: graph, synthetic: final, clustering: clusters }
