name: evaluate
description: Scores clustering methods, with and without CM, on synthetic replicates of a network.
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
  resolution:
    {
      optional: true,
      description: "The resolution of that method, for the truth and where it is scored: 0.01 for leiden-cpm, else 1.",
    }
  k: { optional: true, description: "The k of ikc (10), for the truth and where it is scored, and of a threshold." }
  variant: { default: exact, description: "exact, v1, v2 or per-cluster." }
  replicates: { default: 3, description: "How many synthetic networks to draw." }
  methods: { default: [leiden-cpm, leiden-mod, ikc], description: "The methods to score, as a list." }
  threshold: { default: log10(n), description: "What a well-connected cluster's minimum cut must exceed." }
  seed: { default: 1, description: "The seed of every random choice." }
defaults:
  - { use: "${method}", resolution: "${resolution}", k: "${k}" }
  - { use: ikc, k: "${k}" }
notes:
  - warning: true
    when: { set: [clustering], unset: [method, resolution, k] }
    say: >-
      The methods are scored at their defaults, such as resolution 0.01 for leiden-cpm, whatever made ${clustering}. For
      another, add --set resolution=0.2
stages:
  graph:
    use: clean
    with: { file: "${network}", weights: "${weights}" }
  clusters:
    - when: { set: [clustering, method] }
      use: import
      in: { graph: graph }
      with: { file: "${clustering}", madeBy: "${method}" }
    - when: ${clustering}
      use: import
      in: { graph: graph }
      with: { file: "${clustering}" }
    - use: ${method}
      in: { graph: graph }
  stats:
    use: stats
    in: { clustering: clusters }
  split:
    use: split
    in: { clustering: clusters }
    matrix: { replicate: "1..${replicates}" }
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
  synthetic:
    use: merge
    in: { graphs: [reccs, sbm-singleton], reference: graph }
  reclustered:
    in: { graph: synthetic }
    matrix: { use: "${methods}" }
  treatment:
    in: { clustering: reclustered }
    matrix:
      - { case: none, use: filter, minSize: 2, dropTrees: false }
      - { case: cm, use: cm, threshold: "${threshold}", k: "${k}" }
  final:
    use: compare
    in: { truth: clusters, estimate: treatment }
