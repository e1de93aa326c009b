package spikestat

import "math"

// Waves is the number of slow waves in which a neuron's course is kept.
const Waves = 12

// A Swing says how a sum over a neuron's spikes varies through the observed
// time T. Element j is that sum with a spike at time t weighted by
// √2 cos(π(j+1)t/T). If T is long against the network's memory, the elements are
// independent draws of the chance error of the plain sum. Unlike blocks of time,
// waves cut no burst and no cycle of an oscillation in two.
type Swing [Waves]float32

// A Course holds, for each neuron of a group, its measures at the full observed
// time and how they swung.
type Course struct {
	Counts      []uint32
	CountSwings []Swing
	CVs         []float64 // negative for a neuron that has none
	CVSwings    []Swing   // to first order
}

// swings are the running sums of one neuron: of 1 for each spike, and of the
// interval that it ends and the square of that.
type swings struct{ spikes, intervals, squares Swing }

// wavesAt returns the weights of a spike at a share of the observed time.
func wavesAt(share float64) (w Swing) {
	const grain = 1 << 30 // hides the last bits of the cosine, in which CPUs differ
	first := math.Round(grain*math.Cos(math.Pi*share)) / grain
	before, now := 1.0, first
	for j := range w {
		w[j] = float32(math.Sqrt2 * now)
		before, now = now, float64(2*first*now)-before
	}
	return w
}

// add takes a spike, whose interval is 0 if it is the first.
func (s *swings) add(w *Swing, interval float32) {
	square := interval * interval
	for j, weight := range w {
		s.spikes[j] += weight
		s.intervals[j] += float32(weight * interval)
		s.squares[j] += float32(weight * square)
	}
}

// cvSwing differentiates CV² + 1 = nQ/L², where the n intervals have the sum L
// and their squares the sum Q. opening is the weights of the first spike, which
// ends no interval.
func (s *swings) cvSwing(t *train, cv float64, opening Swing) (swing Swing) {
	if cv == 0 {
		return swing
	}
	n, sum, slope := float64(t.count-1), float64(t.last-t.first), (1/cv+cv)/2
	for j := range swing {
		relative := float64(s.spikes[j]-opening[j])/n + float64(s.squares[j])/t.squares - 2*float64(s.intervals[j])/sum
		swing[j] = float32(slope * relative)
	}
	return swing
}

// weights returns those of the spikes of an observed step.
func (p Plan) weights(now int64) Swing { return wavesAt((float64(now) - 0.5) / float64(p.Observed)) }

func (c *Collector) course(group []uint32) Course {
	n := len(group)
	course := Course{make([]uint32, n), make([]Swing, n), make([]float64, n), make([]Swing, n)}
	for i, id := range group {
		t, s := &c.trains[id], &c.swings[id]
		course.Counts[i], course.CountSwings[i], course.CVs[i] = t.count, s.spikes, -1
		if cv, ok := t.cv(); ok {
			course.CVs[i], course.CVSwings[i] = cv, s.cvSwing(t, cv, c.plan.weights(t.first))
		}
	}
	return course
}
