package validate

// DefaultSeeds is the number of golden runs in a baseline unless told otherwise.
const DefaultSeeds = 5

// Options configure a comparison. The observed time and the transient are the
// network's Duration and Transient.
type Options struct {
	Seed    uint64 // of the chip's run and the first golden run
	Seeds   int    // golden runs, with the seeds Seed, Seed+1, ...; 0 means DefaultSeeds
	Threads int    // 0 means one for each CPU

	// Store is the folder that keeps golden statistics for reuse, normally
	// [DefaultStore]. Empty means none.
	Store string
	// ToleranceMs is how far a spike may move in a spike-by-spike comparison.
	// Zero means one step; anything less than a step demands the same step.
	ToleranceMs float64

	// Progress, if set, is called often, and never twice at once.
	Progress func(Progress)
}

// Progress tells how far one call has come.
type Progress struct {
	Stage string // such as "golden seed 2 of 5"
	// Fraction rises from 0 to 1 in step with the expected time. Work that the
	// store saves is not part of it.
	Fraction float64
}

// A Probe names a neuron whose voltage is recorded.
type Probe struct {
	Population int // index into the network's Populations
	Neuron     int // counted from 0 in the population
}
