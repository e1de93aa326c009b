# A scheme replaces the keys of a model that it has, and this one has none: the
# chip runs the model's own lines, in its own formats. "spikefit show iaf_psc_exp"
# prints such lines, and "spikefit show held" a scheme that replaces them.
version: 1
name: exact
description: the model's own lines
