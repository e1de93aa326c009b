package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// A chipRun presents the memory, timing and losses of a run on a chip.
type chipRun struct{ *validate.RunResult }

func (r chipRun) print(t Terminal) {
	t.Fact("Memory", fmt.Sprintf("%s on %s%s", prose.Bits(r.Memory.Bits[hw.TotalBits]), r.hardware(), prefixed(": ", r.perSynapse())))
	t.Fact("Timing", r.timing())
	t.Fact("", r.needs())
	t.Fact("Losses", cmp.Or(LossList(r.Counters), "none"))
}

func prefixed(prefix, s string) string {
	if s == "" {
		return ""
	}
	return prefix + s
}

func (r chipRun) hardware() string {
	if r.Chips > 1 {
		return prose.Plural(r.Cores, "core") + " of " + prose.Plural(r.Chips, "chip")
	}
	return prose.Plural(r.Cores, "core")
}

func (r chipRun) perSynapse() string {
	m := r.Memory
	if m.Synapses == 0 {
		return ""
	}
	return fmt.Sprintf("%s bits a synapse, of which %s for the weight",
		prose.Number(m.BitsPerSynapse), prose.Number(float64(m.Bits[hw.WeightBits])/float64(m.Synapses)))
}

// timed reports whether work takes any time on this chip.
func (r chipRun) timed() bool { return r.Cycles.Max > 0 }

func (r chipRun) timing() string {
	if !r.timed() {
		return "work takes no cycles on this chip"
	}
	c := r.Cycles
	return fmt.Sprintf("%s cycles a step on average and %s at most, of %s; %s",
		prose.Number(c.Mean), prose.Count(c.Max), prose.Count(c.Budget), r.queue())
}

func (r chipRun) queue() string {
	if r.Queue.Size == 0 {
		return fmt.Sprintf("queue peak %s", prose.Count(r.Queue.Peak))
	}
	return fmt.Sprintf("queue peak %s of %s", prose.Count(r.Queue.Peak), prose.Count(r.Queue.Size))
}

// needs says what timing would lose nothing.
func (r chipRun) needs() string {
	c := r.Cycles
	if c.Needed == 0 {
		return ""
	}
	s := "no spike would be late with "
	if c.SlowestClock > 0 {
		s += "a clock of " + prose.SI(prose.RoundUp(c.SlowestClock), "Hz") + " or "
	}
	s += "a slowdown of " + prose.Number(prose.RoundUp(c.LeastSlowdown))
	if r.Queue.Size > 0 && r.Queue.Needed > r.Queue.Size {
		s += fmt.Sprintf(", and none dropped with a queue of %s", prose.Count(r.Queue.Needed))
	}
	if c.Estimated {
		s += " (an estimate, since the losses changed the activity)"
	}
	return s
}

type loss struct {
	count         int64
	noun, meaning string
}

func losses(c emulator.Counters) []loss {
	return []loss{
		{c.DroppedSpikes, "dropped spike", "met a full queue or a blocked link; counted for each core that lost it"},
		{c.LateSpikes, "late spike", "was served after its step; counted for each core that did so"},
		{c.Overruns, "overrun", "a core's work of one step did not end in time"},
		{c.Saturations, "saturation", "a sum, current or voltage left its number format"},
		{c.LostSynapses, "lost synapse", "found no place on the chip"},
		{c.ZeroedWeights, "zeroed weight", "rounded to zero"},
		{c.ClippedWeights, "clipped weight", "was larger than its field can hold"},
		{c.ClippedDelays, "clipped delay", "was changed to one that the chip has"},
	}
}

// LossList names each counter that is not zero, as in "3 late spikes, 1 overrun".
func LossList(c emulator.Counters) string {
	var found []string
	for _, l := range losses(c) {
		if l.count > 0 {
			found = append(found, prose.Plural(l.count, l.noun))
		}
	}
	return strings.Join(found, ", ")
}

func (r chipRun) tiles() []tile {
	memory := tile{Label: "Memory", Value: prose.Bits(r.Memory.Bits[hw.TotalBits]), Detail: "on " + r.hardware()}
	timing := tile{Label: "Longest step", Value: "untimed", Detail: r.timing()}
	if c := r.Cycles; r.timed() {
		timing.Value = prose.Percent(float64(c.Max) / float64(max(c.Budget, 1)))
		timing.Detail = fmt.Sprintf("of its %s cycles", prose.Count(c.Budget))
		if c.Max > c.Budget {
			timing.Tone = bad
		}
	}
	lost := tile{Label: "Losses", Value: "none", Detail: "nothing dropped, late or clipped"}
	if list := LossList(r.Counters); list != "" {
		worst := slices.MaxFunc(losses(r.Counters), func(a, b loss) int { return cmp.Compare(a.count, b.count) })
		lost.Value, lost.Detail, lost.Tone = prose.Count(worst.count), worst.noun+"s", unsure
		if strings.Contains(list, ", ") {
			lost.Detail += ", and others"
		}
	}
	return []tile{memory, timing, lost}
}

func (r chipRun) addSections(p *page) {
	p.add("Memory", r.memoryBlock())
	if r.timed() {
		p.add("Timing", r.timingBlocks()...)
	}
	table := &Table{Header: []string{"kind", "count", "each one"}, Align: "lrl"}
	for _, l := range losses(r.Counters) {
		table.Add(l.noun+"s", prose.Count(l.count), l.meaning)
	}
	p.add("Losses", block{Text: "All that the chip did differently from what was asked of it, the transient included.", Table: table})
}

func (r chipRun) memoryBlock() block {
	m := r.Memory
	table := &Table{Header: []string{"spent on", "bits", "share", "bits a synapse"}, Align: "l"}
	for _, kind := range append(hw.Kinds(), hw.TotalBits) {
		if bits := float64(m.Bits[kind]); bits > 0 || kind == hw.WeightBits {
			each := math.NaN()
			if m.Synapses > 0 {
				each = bits / float64(m.Synapses)
			}
			table.Add(strings.ReplaceAll(string(kind), "_", " "), prose.Count(m.Bits[kind]),
				fmt.Sprintf("%.1f%%", 100*bits/float64(m.Bits[hw.TotalBits])), prose.Number(each))
		}
	}
	return block{
		Text: fmt.Sprintf("The network, with %s, takes %s on %s. With float64 weights it would take %s.",
			prose.Plural(m.Synapses, "synapse"), prose.Bits(m.Bits[hw.TotalBits]), r.hardware(), prose.Bits(m.Float64Bits)),
		Table: table,
	}
}

func (r chipRun) timingBlocks() []block {
	c := r.Cycles
	table := &Table{Align: "ll"}
	table.Add("cycles of a step", fmt.Sprintf("%s on average, %s at most, %s allowed", prose.Number(c.Mean), prose.Count(c.Max), prose.Count(c.Budget)))
	table.Add("busiest core", fmt.Sprintf("core %d, with %s cycles on average", c.BusiestCore, prose.Number(c.BusiestMean)))
	table.Add("fullest queue", fmt.Sprintf("core %d: %s", r.Queue.Core, r.queue()))
	if l := r.Link; l != nil {
		table.Add("busiest link", fmt.Sprintf("%s: %s, at most %s in a step; load %s on average and %s at most",
			l.Name, prose.Plural(l.Packets, "packet"), prose.Count(l.PeakPackets), prose.Percent(l.MeanLoad), prose.Percent(l.PeakLoad)))
	}
	if n := r.Counters.ReinjectedPackets; n > 0 {
		table.Add("sent again", prose.Plural(n, "packet")+" that a router had dumped")
	}
	if needs := r.needs(); needs != "" {
		table.Add("to lose nothing", needs)
	}
	return []block{{
		Text: "Each core must finish the work of a time step within a budget of clock cycles. " +
			"Spikes that it leaves for a later step are late, and change the activity.",
		Legend:  []legendKey{{"area", blue, "in time"}, {"area", red, "reaches past the budget"}, {"dash", black, "budget, if it is near"}},
		Figures: []figure{cycleFigure(c)},
		Table:   table,
	}}
}

// cycleFigure draws the distribution of cycles, with the budget if it is near.
func cycleFigure(c emulator.Cycles) figure {
	p := newPlot("Cycles that a core needs for a step", "work of one step (clock cycles)", "share of all steps (%)")
	var steps float64
	for _, bin := range c.Histogram {
		steps += float64(bin.Count)
	}
	for _, bin := range c.Histogram {
		fill, high := blue, min(bin.High, c.Max)
		if high > c.Budget {
			fill = red
		}
		bar := area(box(float64(bin.Low), 0, float64(high+1), 100*float64(bin.Count)/steps), fill)
		bar.LineStyle = draw.LineStyle{Color: fill, Width: 0.8} // so that a narrow bin shows
		p.Add(bar)
	}
	if c.Budget <= 4*c.Max {
		p.Add(dashed(plotter.XYs{{X: float64(c.Budget)}, {X: float64(c.Budget), Y: p.Y.Max * 1.05}}, black))
	}
	p.X.Min, p.X.Max = 0, p.X.Max*1.04
	return figure{p, half, 170}
}
