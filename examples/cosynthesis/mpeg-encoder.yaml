# The MPEG encoder of Ahmed, "Hardware-Software Co-Synthesis for Distributed Memory Architectures".
# Times, in cycles, and areas, in logic elements, are its Tables 4.1 and 4.2. The edges follow its
# prose, and their volumes are our estimates.
units: { time: cycles }
period: 7500000
tasks:
  - { name: Initialize, costs: { NIOS_MUL: 1194178, NIOS: 1245890 } }
  - { name: YCbCrConvert, costs: { NIOS_MUL: 6141804, NIOS: 11261292 } }
  - { name: SubSample, costs: { NIOS_MUL: 122539, NIOS: 199147 } }
  - { name: SplitFwdRefImage, costs: { NIOS_MUL: 1338842, NIOS: 1338842 } }
  - { name: SplitBwdRefImage, costs: { NIOS_MUL: 1338842, NIOS: 1338842 } }
  - { name: FS1, costs: { NIOS_MUL: 19983314, NIOS: 20025208, MVS: 131524 } }
  - { name: FS2, costs: { NIOS_MUL: 19983314, NIOS: 20025208, MVS: 131524 } }
  - { name: FS3, costs: { NIOS_MUL: 19983314, NIOS: 20025208, MVS: 131524 } }
  - { name: FS4, costs: { NIOS_MUL: 19983314, NIOS: 20025208, MVS: 131524 } }
  - { name: BS1, costs: { NIOS_MUL: 19983314, NIOS: 20025208, MVS: 131524 } }
  - { name: BS2, costs: { NIOS_MUL: 19983314, NIOS: 20025208, MVS: 131524 } }
  - { name: BS3, costs: { NIOS_MUL: 19983314, NIOS: 20025208, MVS: 131524 } }
  - { name: BS4, costs: { NIOS_MUL: 19983314, NIOS: 20025208, MVS: 131524 } }
  - { name: FwdMotionVector, costs: { NIOS_MUL: 52161, NIOS: 90945 } }
  - { name: BwdMotionVector, costs: { NIOS_MUL: 52161, NIOS: 90945 } }
  - { name: Interpolate, costs: { NIOS_MUL: 149770, NIOS: 304906 } }
  - { name: DCT, costs: { NIOS_MUL: 377600, NIOS: 775136, DCT: 936 } }
  - { name: Quantize, costs: { NIOS_MUL: 145537, NIOS: 260677, QUANT: 468 } }
  - { name: DCACCoding, costs: { NIOS_MUL: 620181, NIOS: 620181, DCAC: 1214 } }
  - { name: EntropyEncoding, costs: { NIOS_MUL: 164918, NIOS: 242688 } }
  - { name: Finalize, costs: { NIOS_MUL: 256904, NIOS: 334876 } }
edges:
  - { from: Initialize, to: YCbCrConvert, volume: 768 }
  - { from: YCbCrConvert, to: SubSample, volume: 192 }
  - { from: YCbCrConvert, to: SplitFwdRefImage, volume: 576 }
  - { from: SplitFwdRefImage, to: FS1, volume: 320 }
  - { from: SplitFwdRefImage, to: FS2, volume: 320 }
  - { from: SplitFwdRefImage, to: FS3, volume: 320 }
  - { from: SplitFwdRefImage, to: FS4, volume: 320 }
  - { from: FS1, to: FwdMotionVector, volume: 66 }
  - { from: FS2, to: FwdMotionVector, volume: 66 }
  - { from: FS3, to: FwdMotionVector, volume: 66 }
  - { from: FS4, to: FwdMotionVector, volume: 66 }
  - { from: FwdMotionVector, to: Interpolate, volume: 66 }
  - { from: YCbCrConvert, to: SplitBwdRefImage, volume: 576 }
  - { from: SplitBwdRefImage, to: BS1, volume: 320 }
  - { from: SplitBwdRefImage, to: BS2, volume: 320 }
  - { from: SplitBwdRefImage, to: BS3, volume: 320 }
  - { from: SplitBwdRefImage, to: BS4, volume: 320 }
  - { from: BS1, to: BwdMotionVector, volume: 66 }
  - { from: BS2, to: BwdMotionVector, volume: 66 }
  - { from: BS3, to: BwdMotionVector, volume: 66 }
  - { from: BS4, to: BwdMotionVector, volume: 66 }
  - { from: BwdMotionVector, to: Interpolate, volume: 66 }
  - { from: SubSample, to: DCT, volume: 96 }
  - { from: Interpolate, to: DCT, volume: 96 }
  - { from: DCT, to: Quantize, volume: 192 }
  - { from: Quantize, to: DCACCoding, volume: 192 }
  - { from: DCACCoding, to: EntropyEncoding, volume: 192 }
  - { from: EntropyEncoding, to: Finalize, volume: 96 }
library:
  processorTypes:
    - { name: NIOS_MUL, area: 4065 }
    - { name: NIOS, area: 3662 }
    - { name: MVS, area: 615 }
    - { name: DCT, area: 1008 }
    - { name: QUANT, area: 712 }
    - { name: DCAC, area: 453 }
  linkTypes:
    - { name: wire, kind: ideal }
