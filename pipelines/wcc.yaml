name: wcc
description: Clusters a network and splits its clusters along minimum cuts until all are well connected.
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
  k: { optional: true, description: "The k of ikc (10), and of a threshold." }
  threshold: { default: log10(n), description: "What a well-connected cluster's minimum cut must exceed." }
  minSize: { default: 2, description: "The fewest nodes that a cluster of the result has." }
  shards: { optional: true, description: "How many tasks to deal the clusters to, in cm, wcc and stats." }
  seed: { default: 1, description: "The seed of every random choice." }
defaults:
  - { use: "${method}", resolution: "${resolution}", k: "${k}" }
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
  final:
    use: wcc
    shards: ${shards}
    in: { clustering: clusters }
    with: { threshold: "${threshold}", k: "${k}", minSize: "${minSize}" }
  stats-before:
    - when: ${clustering}
      use: stats
      shards: ${shards}
      in: { clustering: clusters }
      with: { threshold: "${threshold}", k: "${k}", defaultResolution: "${resolution}" }
    - use: stats
      shards: ${shards}
      in: { clustering: clusters }
      with: { threshold: "${threshold}", k: "${k}" }
  stats:
    - when: ${clustering}
      use: stats
      shards: ${shards}
      in: { clustering: final }
      with: { threshold: "${threshold}", k: "${k}", defaultResolution: "${resolution}" }
    - use: stats
      shards: ${shards}
      in: { clustering: final }
      with: { threshold: "${threshold}", k: "${k}" }
  fates:
    use: fates
    in: { before: clusters, after: final }
    with: { minSize: "${minSize}" }
