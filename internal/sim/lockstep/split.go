package lockstep

import (
	"runtime"
	"sync/atomic"
)

// neuronsPerPart is the least that keeps a thread busy for longer than it waits.
const neuronsPerPart = 2048

var exactParts atomic.Bool

// Threads returns how many threads to use when so many are asked for: 0 means
// all cores, and more than that would only take turns.
func Threads(asked int) int {
	cores := runtime.GOMAXPROCS(0)
	if asked <= 0 || asked > cores && !exactParts.Load() {
		return cores
	}
	return asked
}

// Parts returns into how many parts to split so many neurons: [Threads], or
// fewer for a small network.
func Parts(threads, neurons int) int {
	if threads > 0 && exactParts.Load() {
		return threads
	}
	return max(1, min(Threads(threads), neurons/neuronsPerPart))
}

// ExactParts makes [Threads] and [Parts] grant what is asked until restore is
// called, so that tests can split small networks on small machines.
func ExactParts() (restore func()) {
	old := exactParts.Swap(true)
	return func() { exactParts.Store(old) }
}

// Slice returns the range of a population's neurons that a part owns. Every part
// has a slice of every population, so that all get an equal share of the input.
// Ranges start at even numbers, since Poisson input is drawn in pairs.
func Slice(size, part, parts int) (from, to int) {
	pairs := (size + 1) / 2
	return min(size, 2*(pairs*part/parts)), min(size, 2*(pairs*(part+1)/parts))
}
