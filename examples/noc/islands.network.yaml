# A 4x4 mesh with a fast island, a faulty tile and one narrow link.
topology: mesh
size: [4, 4]
voltage: 0.9
linkCapacity: 600
islands:
  - { from: [2, 2], to: [3, 3], voltage: 1.2 }
forbidden: [[2, 1]]
links:
  - { from: [1, 1], to: [1, 2], capacity: 100 }
