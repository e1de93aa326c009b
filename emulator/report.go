package emulator

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/emulator/internal/neurons"
	"github.com/spikefit/spikefit/emulator/internal/timing"
	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// A Report says what a machine has lost and how busy it was, from time 0 on.
type Report struct {
	Cores    int      `json:"cores"`
	Chips    int      `json:"chips"`
	Formats  Formats  `json:"formats"`
	Counters Counters `json:"counters"`
	Cycles   Cycles   `json:"cycles"`
	Queue    Queue    `json:"queue"`
	Link     *Link    `json:"busiest_link,omitempty"`
	Warnings []string `json:"warnings,omitempty"` // of the run; the Image has its own
}

// Formats are those of the neuron state, with any binary point placed.
type Formats struct {
	Voltage fixedpoint.Format `json:"voltage"`
	Current fixedpoint.Format `json:"current"`

	// Own lists the state variables of all models, as in "v s11.0, u s7.8", if any
	// has a format that its model or scheme gives.
	Own string `json:"own,omitempty"`
}

// Counters count what a chip did differently from what was asked of it.
type Counters struct {
	DroppedSpikes     int64 `json:"dropped_spikes"` // once for each core that lost one
	LateSpikes        int64 `json:"late_spikes"`    // once for each core that left one for a later step
	Overruns          int64 `json:"overruns"`       // steps of a core whose work was not done in time
	Saturations       int64 `json:"saturations"`    // ring sums, currents and voltages that were clamped or wrapped
	LostSynapses      int64 `json:"lost_synapses"`
	ZeroedWeights     int64 `json:"zeroed_weights"`
	ClippedWeights    int64 `json:"clipped_weights"`
	ClippedDelays     int64 `json:"clipped_delays"`
	ReinjectedPackets int64 `json:"reinjected_packets"` // dumped by a router and sent again, so not lost
}

// OnTime reports whether no spike was dropped or late, and no core overran.
func (c Counters) OnTime() bool { return c.DroppedSpikes+c.LateSpikes+c.Overruns == 0 }

// Cycles describes the cycle at which a core's work of a step ends, over all
// cores and steps.
type Cycles struct {
	Mean        float64 `json:"mean"`
	Max         int64   `json:"max"`
	Budget      int64   `json:"budget"`
	Histogram   []Bin   `json:"histogram"`
	BusiestCore int     `json:"busiest_core"` // by its mean
	BusiestMean float64 `json:"busiest_mean"`

	// Needed is the least budget at which no spike of this run would have been
	// late, given a queue that is long enough. LeastSlowdown gives that budget
	// at the chip's clock, and SlowestClock at its slowdown. That is 0 where a
	// faster clock would only wait longer for a memory of limited bandwidth.
	Needed        int64   `json:"needed"`
	LeastSlowdown float64 `json:"least_slowdown"`
	SlowestClock  float64 `json:"slowest_clock_hz"`

	// Estimated is set if spikes were late or lost. That changed the activity,
	// so what is needed can only be confirmed by another run.
	Estimated bool `json:"estimated"`
}

// A Bin counts the steps of cores that took from Low to High cycles.
type Bin struct {
	Low   int64 `json:"low"`
	High  int64 `json:"high"`
	Count int64 `json:"count"`
}

// Queue describes the input queues.
type Queue struct {
	Size   int `json:"size"` // 0 for no limit
	Peak   int `json:"peak"`
	Core   int `json:"core"`   // the first that reached the peak
	Needed int `json:"needed"` // to drop nothing, given enough time
}

// A Link is the bus, a link between two chips, or a lane into a crossbar core.
type Link struct {
	Name        string  `json:"name"`
	Packets     int64   `json:"packets"`
	PeakPackets int64   `json:"peak_packets"` // in one step
	MeanLoad    float64 `json:"mean_load"`    // as a share of the budget
	PeakLoad    float64 `json:"peak_load"`
}

// Report returns the counts up to the last step.
func (m *Machine) Report() Report {
	r := Report{Cores: len(m.img.Cores), Chips: m.img.Chips}
	r.Formats = Formats{m.img.Datapath.Voltage, m.img.Datapath.Current, m.ownFormats()}
	for _, loss := range m.img.Losses {
		r.Counters.LostSynapses += loss.LostSynapses
		r.Counters.ZeroedWeights += loss.ZeroedWeights
		r.Counters.ClippedWeights += loss.ClippedWeights
		r.Counters.ClippedDelays += loss.ClippedDelays
	}
	m.reportClips(&r)
	m.reportTime(&r)
	m.warnOfTime(&r)
	return r
}

func (m *Machine) ownFormats() string {
	var fields []string
	own := false
	for _, c := range m.cores {
		for k, v := range c.Update.Program.State {
			if field := fmt.Sprint(v.Name, " ", c.Update.State.Fields[k].Format); v.Name != program.Refractory && !slices.Contains(fields, field) {
				fields, own = append(fields, field), own || v.Format != ""
			}
		}
	}
	if !own {
		return ""
	}
	return strings.Join(fields, ", ")
}

func (r *Report) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (m *Machine) reportClips(r *Report) {
	clips := make([]neurons.Clips, len(m.img.Populations))
	for pop := range clips {
		clips[pop] = neurons.Clips{}
	}
	for _, p := range m.parts {
		p.neurons.AddClips(clips)
	}
	for pop, counts := range clips {
		first := []string{neurons.RingCounter, program.LikeCurrent, program.LikeVoltage}
		others := slices.DeleteFunc(slices.Sorted(maps.Keys(counts)), func(name string) bool { return slices.Contains(first, name) })
		for _, name := range append(first, others...) {
			if r.Counters.Saturations += counts[name]; counts[name] > 0 {
				r.warn("%s: %s", m.img.Populations[pop].Name, m.describeClips(name, counts[name]))
			}
		}
	}
}

// describeClips says what a counter of clips has counted, and what to do.
func (m *Machine) describeClips(counter string, n int64) string {
	switch path := &m.img.Datapath; {
	case counter == neurons.RingCounter && m.img.Chip.Ring.Scale == hw.LoadScale:
		return fmt.Sprintf("a ring buffer saturated %d times; raise ring.shift, or ring.rate and ring.sigma", n)
	case counter == neurons.RingCounter && path.Entry.Bare == 0: // a wider slot would only get a finer step
		return fmt.Sprintf("a ring buffer saturated %d times; give weights.entry a width, and ring.format well over 8 bits more", n)
	case counter == neurons.RingCounter:
		return fmt.Sprintf("a ring buffer saturated %d times; widen ring.format", n)
	case counter == program.LikeCurrent:
		return fmt.Sprintf("a current left the range of %v %d times; give state.current more integer bits, as in %v", path.Current, n, roomier(path.Current))
	case counter == program.LikeVoltage:
		return fmt.Sprintf("a voltage left the range of %v %d times; give state.voltage more integer bits, as in %v", path.Voltage, n, roomier(path.Voltage))
	case counter == datapath.ExpCounter:
		return fmt.Sprintf("exp exceeded 65,536 and was clipped %d times; bound its argument with min in the model or scheme", n)
	}
	return fmt.Sprintf("%s left its range %d times; widen its format in the model or scheme", counter, n)
}

func (m *Machine) reportTime(r *Report) {
	s := m.plan.Summarize(m.times, timing.Step(m.runner.Step()))
	r.Counters.DroppedSpikes, r.Counters.LateSpikes = s.Dropped, s.Late
	r.Counters.Overruns, r.Counters.ReinjectedPackets = s.Overruns, s.Reinjected
	r.Queue = Queue{Size: m.img.Chip.Core.Queue, Peak: s.QueuePeak, Core: s.QueueCore, Needed: s.QueueNeeded}
	r.Link = (*Link)(s.Link)

	chip, seconds := m.img.Chip, m.img.Step/1000
	r.Cycles = Cycles{
		Mean: s.Mean, Max: int64(s.Max), Budget: int64(s.Budget), Histogram: make([]Bin, len(s.Histogram)),
		BusiestCore: s.BusiestCore, BusiestMean: s.BusiestMean, Needed: int64(s.Needed), Estimated: s.Dropped+s.Late > 0,
		LeastSlowdown: float64(s.Needed) / (chip.Clock * seconds), SlowestClock: float64(s.Needed) / (chip.Slowdown * seconds),
	}
	for i, bin := range s.Histogram {
		r.Cycles.Histogram[i] = Bin(bin)
	}
	if chip.Chips.Bandwidth > 0 && r.Cycles.SlowestClock > chip.Clock {
		r.Cycles.SlowestClock = 0
	}
}

func (m *Machine) warnOfTime(r *Report) {
	if r.Counters.Overruns > 0 {
		r.warn("cores overran %d steps and served %d spikes late; this run's spikes need %d cycles in a step, not %d, so raise slowdown to %g",
			r.Counters.Overruns, r.Counters.LateSpikes, r.Cycles.Needed, r.Cycles.Budget, prose.RoundUp(r.Cycles.LeastSlowdown))
	}
	if l := r.Link; l != nil && l.PeakLoad > 1 && r.Counters.Overruns == 0 {
		r.warn("the link %q needs %.3g times the budget in its busiest step; raise slowdown or lower fabric.interval", l.Name, l.PeakLoad)
	}
	switch dropped := r.Counters.DroppedSpikes; {
	case dropped == 0:
	case r.Queue.Size > 0 && r.Queue.Needed > r.Queue.Size:
		r.warn("%d spikes were dropped; however slowly it runs, this run's spikes need a core.queue of %d", dropped, r.Queue.Needed)
	case r.Counters.LateSpikes > 0:
		r.warn("%d spikes were dropped, as late ones filled the queues", dropped)
	default:
		r.warn("%d spikes were dropped by routers; raise fabric.wait or set fabric.reinject", dropped)
	}
}

// roomier returns a format with the step of f, and four times its range.
func roomier(f fixedpoint.Format) fixedpoint.Format {
	if f.Int += 2; f.IsFloat() || f.Width() > 63 {
		return fixedpoint.Format{Kind: fixedpoint.Float64}
	}
	return f
}
