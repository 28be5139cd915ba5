# The ten-task example of Topcuoglu, Hariri and Wu, on which HEFT reaches a makespan of 80.
#   cosyra run schedule examples/graphs/heft.yaml --set platform=three-unlike
tasks:
  - { name: n1, costs: { A: 14, B: 16, C: 9 } }
  - { name: n2, costs: { A: 13, B: 19, C: 18 } }
  - { name: n3, costs: { A: 11, B: 13, C: 19 } }
  - { name: n4, costs: { A: 13, B: 8, C: 17 } }
  - { name: n5, costs: { A: 12, B: 13, C: 10 } }
  - { name: n6, costs: { A: 13, B: 16, C: 9 } }
  - { name: n7, costs: { A: 7, B: 15, C: 11 } }
  - { name: n8, costs: { A: 5, B: 11, C: 14 } }
  - { name: n9, costs: { A: 18, B: 12, C: 20 } }
  - { name: n10, costs: { A: 21, B: 7, C: 16 } }
edges:
  - { from: n1, to: n2, volume: 18 }
  - { from: n1, to: n3, volume: 12 }
  - { from: n1, to: n4, volume: 9 }
  - { from: n1, to: n5, volume: 11 }
  - { from: n1, to: n6, volume: 14 }
  - { from: n2, to: n8, volume: 19 }
  - { from: n2, to: n9, volume: 16 }
  - { from: n3, to: n7, volume: 23 }
  - { from: n4, to: n8, volume: 27 }
  - { from: n4, to: n9, volume: 23 }
  - { from: n5, to: n9, volume: 13 }
  - { from: n6, to: n8, volume: 15 }
  - { from: n7, to: n10, volume: 17 }
  - { from: n8, to: n10, volume: 11 }
  - { from: n9, to: n10, volume: 13 }
