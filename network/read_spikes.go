package network

import (
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/network/internal/table"
)

// The columns of a table of spikes.
const (
	spikeNeuron = iota
	spikeTime
	spikeStep
	spikeOffset
	spikePopulation
	spikeVoltage // marks a table of voltages, which looks much the same
)

// stepsUnit is the time unit that stands for the network's step.
const stepsUnit = "steps"

// A spikeTable is a table of spikes being read.
type spikeTable struct {
	*table.Reader
	step    float64
	inSteps bool // the user says that the time column counts steps
}

// openSpikes opens a table of spikes. NEST 2's .gdf files need no header.
func openSpikes(path, timeUnit string, step float64, opts table.Options) (*spikeTable, error) {
	t := &spikeTable{step: step, inSteps: timeUnit == stepsUnit}
	if hasExtension(path, ".gdf") {
		if opts.Fallback = []string{"sender", "time"}; timeUnit == "" {
			opts.Fallback[1] = "time_ms"
		}
	}
	if t.inSteps {
		timeUnit = ""
	}
	var err error
	if t.Reader, err = table.Open(path, []table.Column{
		spikeNeuron: neuronColumn,
		spikeTime: {
			Names: []string{"time", "times", "t", "timestamp", "timestamps", "spike_time", "spike_times"},
			Unit:  "ms", Stated: timeUnit, UnitKey: "time_unit",
		},
		spikeStep:       {Names: []string{"time_step", "time_steps", "step"}},
		spikeOffset:     {Names: []string{"time_offset"}, Unit: "ms"},
		spikePopulation: {Names: []string{"population", "pop"}, Text: true},
		spikeVoltage:    {Names: []string{"v_m"}, Unit: "mV"},
	}, opts); err != nil {
		return nil, err
	}
	switch {
	case t.Has(spikeVoltage):
		err = fmt.Errorf("%s: the column V_m shows that this is a multimeter's file; give the spike recorder's", path)
	case !t.Has(spikeTime) && !t.Has(spikeStep):
		err = fmt.Errorf("%s: no column \"time_ms\" or \"time_step\"; rename one%s", path, t.Remedy(", or name each column with %s", "columns"))
	case t.inSteps && t.HasUnit(spikeTime):
		err = fmt.Errorf("%s: the header gives the times a unit, so they are not steps%s", path, t.Remedy("; correct it or %s", "time_unit"))
	default:
		return t, nil
	}
	t.Close()
	return nil, err
}

// fromNEST reports whether the header shows that the neurons have NEST's ids.
func (t *spikeTable) fromNEST() bool {
	return slices.Contains([]string{"sender", "senders", "gid"}, t.Heading(spikeNeuron))
}

// hasUnit reports whether the unit of the times is known, and not just taken to be ms.
func (t *spikeTable) hasUnit() bool { return !t.Has(spikeTime) || t.inSteps || t.HasUnit(spikeTime) }

// time returns the time of the spike in the current row.
func (t *spikeTable) time() float64 {
	var ms float64
	if !t.Has(spikeTime) {
		if ms = float64(float64(t.Int(spikeStep)) * t.step); t.Has(spikeOffset) {
			ms -= t.Float(spikeOffset)
		}
	} else if ms = t.Float(spikeTime); t.inSteps {
		ms *= t.step
	}
	if ms < 0 || ms > maxRunSteps*t.step {
		t.Failf("time: %g ms is outside 0 to %g ms; count times from the start of the run%s", ms, maxRunSteps*t.step, t.Remedy(", or set %s", "time_unit"))
	}
	return ms
}

// readSpikes reads the spikes that the source p replays. From a table with a
// population column it takes the rows that name p.
func (l *loader) readSpikes(path string, p *Population, keys populationKeys) error {
	t, err := openSpikes(path, keys.TimeUnit, l.net.Step, keys.options())
	if err != nil {
		return err
	}
	defer t.Close()
	if t.fromNEST() && keys.At.Get("first_index") == nil {
		return fmt.Errorf("%s: the neurons have NEST's ids, which do not count from 0; set first_index to the id of the first", path)
	}
	names := newNameIndex([]string{p.Name})
	var last float64
	var others int
	for t.Next() {
		if t.Has(spikePopulation) && names.find(t.Bytes(spikePopulation)) < 0 {
			others++
			continue
		}
		s := Spike{Neuron: int(readIndex(t.Reader, spikeNeuron, p, keys.First)), Time: t.time()}
		p.Spikes, last = append(p.Spikes, s), max(last, s.Time)
	}
	switch {
	case t.Err() != nil:
		return t.Err()
	case others > 0 && p.Spikes == nil:
		return fmt.Errorf("%s: no row is of population %q; rename the source, or skip the population column with the key \"columns\"", path, p.Name)
	case !t.hasUnit() && last > 0 && last < (l.net.Transient+l.net.Duration)/100:
		return fmt.Errorf("%s: the times have no unit and end at %g, which may be seconds; set time_unit to ms or s", path, last)
	}
	return nil
}
