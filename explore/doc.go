// Package explore compares many designs of a chip with the golden model.
//
// A [Study] names a network, a chip and the chip keys to vary. [Study.Sweep]
// judges every combination; [Study.Search] finds the passing one with the least
// memory. Each finished run is stored in the study's folder under a key made
// from all that determines it, so a study that is repeated does only what is
// missing, and several processes, or the tasks of a Slurm job array, can share
// the work.
package explore
