# SPDX-License-Identifier: Apache-2.0

description: A display of the emulated board, which keeps its pixels in memory.

compatible: "gust,display-emul"

include: display-controller.yaml

properties:
  monochrome:
    type: boolean
    description: One bit for each pixel, instead of RGB565.
