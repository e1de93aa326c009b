package validate

import "github.com/spikefit/spikefit/hw"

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
	// WithinPercent, if above 0, rests the verdict on the changes in place of the
	// scores; see [Changes.Within].
	WithinPercent float64
	// Brief leaves out what only figures need: surrogates, convergence,
	// histograms and rasters. The verdict is the same.
	Brief bool

	// Progress, if set, is called often, and never twice at once by one call. The
	// fraction rises from 0 to 1 in step with the expected time of that call.
	Progress func(stage string, fraction float64)
	// OnImage, if set, is shown each chip's image before it runs, and must not
	// keep it. Chips that run side by side call it side by side.
	OnImage func(*hw.Image)
}
