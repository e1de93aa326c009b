// Package spikestat turns a stream of spikes into the distributions of firing
// rates, irregularity and correlations, in memory that does not grow with time.
package spikestat

import (
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/rng"
)

// The measures, as indices into [Sample.Values].
const (
	FR = iota // spikes over observed time in Hz, for every neuron
	CV        // deviation over mean of the intervals, for neurons with MinSpikes
	CC        // Pearson correlation of binned counts, for pairs that vary
	Measures
)

const (
	// MinSpikes is the fewest spikes that give a neuron a CV.
	MinSpikes = 3

	binMs        = 2   // width of the bins for CC
	ccNeurons    = 200 // neurons of a group whose pairs are correlated
	rasterRows   = 100 // neurons of a group in the raster
	rasterMs     = 500
	rasterSpikes = 5000 // for each group; a busy raster ends early
)

// A Plan says what to observe.
type Plan struct {
	StepMs    float64
	Transient int64      // steps that are skipped
	Observed  int64      // steps that follow them
	Groups    [][]uint32 // the ids of each group's neurons; others are ignored
	Halvings  int        // also take snapshots at Observed/2, /4, ..., so many times
	Courses   bool       // also keep each neuron's [Course]
}

// binSteps returns the whole number of steps that is nearest to a bin.
func (p Plan) binSteps() int64 {
	return max(1, int64(math.Round(binMs/p.StepMs)))
}

// marks returns the observed steps at each snapshot, in rising order.
func (p Plan) marks() []int64 {
	var marks []int64
	for h := p.Halvings; h > 0; h-- {
		if bins := p.Observed >> h / p.binSteps(); bins > 0 {
			marks = append(marks, bins*p.binSteps())
		}
	}
	return append(marks, p.Observed)
}

// A Summary is all that is kept of a run.
type Summary struct {
	Snapshots []Snapshot // by rising observed time
	Rasters   []Raster   // for each group
	Courses   []Course   // for each group, if the plan asks for them
	Hash      uint64     // of the observed spikes, whatever their order within a step
}

// Final returns the snapshot of the whole observed time.
func (s *Summary) Final() Snapshot { return s.Snapshots[len(s.Snapshots)-1] }

// A Snapshot describes the first Steps observed steps.
type Snapshot struct {
	Steps  int64
	Groups []Sample
}

// A Sample holds the measures of one group.
type Sample struct {
	Counts []uint32            // spikes of each neuron
	Values [Measures][]float64 // each sorted
}

// Spikes returns the number of spikes, and of neurons that fired them.
func (s Sample) Spikes() (spikes, firing int64) {
	for _, n := range s.Counts {
		spikes += int64(n)
		firing += int64(min(n, 1))
	}
	return spikes, firing
}

// A Raster holds every spike of some neurons in the first Steps observed steps.
type Raster struct {
	Rows  int
	Steps int64
	Row   []int
	Step  []int64 // counted from 1 at the first observed step
}

// A train is the running state of one neuron's spikes.
type train struct {
	first, last int64
	squares     float64 // sum of the squared intervals
	count       uint32
	group       int32 // counted from 1; 0 if the neuron is not observed
	slot, row   int16 // in the correlator and the raster, likewise
}

// cv returns the coefficient of variation of the intervals, if there is one.
func (t *train) cv() (float64, bool) {
	sum := float64(t.last - t.first)
	if t.count < MinSpikes || sum == 0 {
		return 0, false
	}
	spread := float64(float64(t.count-1)*t.squares) - float64(sum*sum)
	return math.Sqrt(max(spread, 0)) / sum, true
}

// A Collector accumulates the statistics of one run.
type Collector struct {
	plan        Plan
	marks       []int64  // snapshots still to take
	binEnd      int64    // last observed step of the open bin
	trains      []train  // by id
	swings      []swings // by id; nil without courses
	weights     Swing    // of the spikes of the step weighted
	weighted    int64
	correlators []correlator
	summary     Summary
}

// NewCollector returns a Collector that has seen no spikes.
func NewCollector(p Plan) *Collector {
	c := &Collector{plan: p, marks: p.marks(), binEnd: p.binSteps()}
	ids := 0
	for _, group := range p.Groups {
		ids = max(ids, int(slices.Max(group))+1)
	}
	if c.trains = make([]train, ids); p.Courses {
		c.swings = make([]swings, ids)
	}
	for g, group := range p.Groups {
		for _, id := range group {
			c.trains[id].group = int32(g + 1)
		}
		slots, rows := min(len(group), ccNeurons), min(len(group), rasterRows)
		// Spread evenly, so that the neurons come from all of a chip's cores.
		for i := range slots {
			c.trains[group[i*len(group)/slots]].slot = int16(i + 1)
		}
		for i := range rows {
			c.trains[group[i*len(group)/rows]].row = int16(i + 1)
		}
		c.correlators = append(c.correlators, newCorrelator(slots))
		steps := min(p.Observed, int64(math.Ceil(rasterMs/p.StepMs)))
		c.summary.Rasters = append(c.summary.Rasters, Raster{Rows: rows, Steps: steps})
	}
	return c
}

// Add takes the spikes of one step, counted from 1 at the start of the
// transient. Steps must not fall; those without spikes may be left out.
func (c *Collector) Add(step int64, fired []uint32) {
	now := step - c.plan.Transient
	if now < 1 || now > c.plan.Observed {
		return
	}
	if c.reach(now); c.swings != nil && now != c.weighted {
		c.weights, c.weighted = c.plan.weights(now), now
	}
	for _, id := range fired {
		if int(id) >= len(c.trains) || c.trains[id].group == 0 {
			continue
		}
		t := &c.trains[id]
		if t.count == 0 {
			t.first, t.last = now, now
		}
		interval := float64(now - t.last)
		if t.squares += float64(interval * interval); c.swings != nil {
			c.swings[id].add(&c.weights, float32(interval))
		}
		t.last = now
		t.count++
		c.summary.Hash += rng.Mix(uint64(now)<<32 ^ uint64(id))
		if t.slot != 0 {
			c.correlators[t.group-1].add(int(t.slot - 1))
		}
		if t.row != 0 {
			c.summary.Rasters[t.group-1].add(int(t.row-1), now)
		}
	}
}

// Finish returns the statistics. The Collector must not be used afterwards.
func (c *Collector) Finish() *Summary {
	c.reach(c.plan.Observed + 1)
	summary := c.summary // a copy, so that the Collector's arrays can go
	if c.plan.Courses {
		for _, group := range c.plan.Groups {
			summary.Courses = append(summary.Courses, c.course(group))
		}
	}
	return &summary
}

// reach takes the snapshots and closes the bins that end before step now.
func (c *Collector) reach(now int64) {
	for len(c.marks) > 0 && c.marks[0] < now {
		c.closeBins(c.marks[0] + 1)
		c.summary.Snapshots = append(c.summary.Snapshots, c.snapshot(c.marks[0]))
		c.marks = c.marks[1:]
	}
	c.closeBins(now)
}

func (c *Collector) closeBins(now int64) {
	if now <= c.binEnd {
		return
	}
	for g := range c.correlators {
		c.correlators[g].closeBin()
	}
	width := c.plan.binSteps()
	c.binEnd = (now + width - 1) / width * width
}

func (c *Collector) snapshot(steps int64) Snapshot {
	seconds := float64(steps) * c.plan.StepMs / 1000
	snap := Snapshot{Steps: steps, Groups: make([]Sample, len(c.plan.Groups))}
	for g, group := range c.plan.Groups {
		s := &snap.Groups[g]
		s.Counts = make([]uint32, len(group))
		s.Values[FR] = make([]float64, len(group))
		for i, id := range group {
			t := &c.trains[id]
			s.Counts[i] = t.count
			s.Values[FR][i] = float64(t.count) / seconds
			if cv, ok := t.cv(); ok {
				s.Values[CV] = append(s.Values[CV], cv)
			}
		}
		s.Values[CC] = c.correlators[g].coefficients(steps / c.plan.binSteps())
		for _, values := range s.Values {
			slices.Sort(values)
		}
	}
	return snap
}

func (r *Raster) add(row int, now int64) {
	if now > r.Steps {
		return
	}
	r.Row, r.Step = append(r.Row, row), append(r.Step, now)
	if len(r.Row) >= rasterSpikes {
		r.Steps = now
	}
}
