// Package validate runs a network on the golden model and on a chip, and says
// whether the chip keeps its activity.
//
// [Run] is one simulation. [Compare] gives the verdict on one chip. A [Baseline]
// holds the golden runs, so that many chips, the limits of one chip taken singly,
// or spikes recorded elsewhere can be judged against them.
//
// A [Result] gives each population's [Changes] with their intervals, which decide
// the verdict if [Options] sets a limit on them. Otherwise the scores do.
//
// Their measures are those of Dasbach, Tetzlaff, Diesmann and Senk (2021): firing
// rates, irregularity and correlations, compared in each population by the
// Kolmogorov-Smirnov distance. A candidate passes when it is no further from the
// golden run than another seed could be by chance. docs/validation.md gives the
// rule, its error rates and what it cannot detect.
package validate
