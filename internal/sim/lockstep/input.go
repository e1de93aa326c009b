package lockstep

import "sort"

// An Input appends the ids of the spike sources that fire in a step. Every
// thread calls it.
type Input func(dst []uint32, step int64) []uint32

// With returns the Input that gives the spikes of both.
func (in Input) With(other Input) Input {
	return func(dst []uint32, step int64) []uint32 { return other(in(dst, step), step) }
}

type event = struct {
	Step   int64
	Neuron uint32
}

// Replay returns the Input that plays events, which are sorted by step.
func Replay[E ~event](events []E) Input {
	return func(dst []uint32, step int64) []uint32 {
		i := sort.Search(len(events), func(i int) bool { return event(events[i]).Step >= step })
		for ; i < len(events) && event(events[i]).Step == step; i++ {
			dst = append(dst, event(events[i]).Neuron)
		}
		return dst
	}
}
