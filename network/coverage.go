package network

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
)

// This file checks that a recording covers the time and the neurons that are judged.

// checkTimes compares the span of the spikes with the observed time.
func (r *recordingReader) checkTimes() error {
	start, end := r.net.Transient, r.net.Transient+r.net.Duration
	if r.rasterEnd > 0 {
		return r.checkRasterEnd()
	}
	var count int
	for _, spikes := range r.rec.Spikes {
		count += len(spikes)
	}
	times := make([]float64, 0, count)
	for _, spikes := range r.rec.Spikes {
		for _, s := range spikes {
			times = append(times, s.Time)
		}
	}
	if len(times) == 0 {
		if r.opts.Complete {
			return nil
		}
		return errors.New("there are no spikes of the network's neurons; if it really was silent, pass --complete")
	}
	slices.Sort(times)
	first, last := times[0], times[len(times)-1]
	// A silence is credible if it is like those within the recording.
	credible := max(r.net.Duration/1000, r.net.Step, 20*(last-first)/float64(len(times)))
	for i := 1; i < len(times); i++ {
		credible = max(credible, 3*(times[i]-times[i-1]))
	}
	short, long := end-last > credible, last > end+r.net.Step/2
	switch {
	case r.unitUnknown && (short || long):
		return fmt.Errorf("the times have no unit and end at %.10g, while the observed time ends at %.10g ms; set --time-unit to s, ms, us or steps", last, end)
	case long:
		r.warnOfMore(last)
	case short && !r.opts.Complete:
		return fmt.Errorf("the spikes end at %.10g ms, but %.10g to %.10g ms is to be judged (times count from the start of the transient); "+
			"set --transient and --duration to what was recorded, or pass --complete if the network fell silent", last, start, end)
	}
	if first-start > credible && !r.opts.Complete {
		return fmt.Errorf("the spikes begin at %.10g ms, but %.10g to %.10g ms is to be judged; "+
			"set --transient %.10gms and --duration to what was recorded, or pass --complete if the network was silent", first, start, end, math.Floor(first))
	}
	return nil
}

// checkRasterEnd needs no guess, since a raster shows its silences.
func (r *recordingReader) checkRasterEnd() error {
	switch end := r.net.Transient + r.net.Duration; {
	case r.rasterEnd > end+r.net.Step/2:
		r.warnOfMore(r.rasterEnd)
	case r.rasterEnd < end-r.net.Step/2 && !r.opts.Complete:
		return fmt.Errorf("the raster ends at %.10g ms, but the observed time at %.10g ms; set --transient and --duration to what was recorded, "+
			"or --time-unit to the time of one of its steps", r.rasterEnd, end)
	}
	return nil
}

func (r *recordingReader) warnOfMore(last float64) {
	r.session.Warnf("the recording runs to %.10g ms, but only %.10g to %.10g ms is judged; set --duration to use more",
		last, r.net.Transient, r.net.Transient+r.net.Duration)
}

var neuronRange = regexp.MustCompile(`^(.*):(\d{1,10})(?:(?:-|\.\.)(\d{1,10}))?$`)

// parseRecorded turns [RecordingOptions.Recorded] into [Recording.Neurons].
func (n *Network) parseRecorded(list string) ([][]int, error) {
	if list == "" || list == "all" {
		return nil, nil
	}
	names := n.populationNames()
	neurons := make([][]int, len(names))
	for i := range neurons {
		neurons[i] = []int{}
	}
	for item := range strings.SplitSeq(list, ",") {
		item = strings.TrimSpace(item)
		if pop := slices.Index(names, item); pop >= 0 {
			neurons[pop] = nil
			continue
		}
		m := neuronRange.FindStringSubmatch(item)
		if m == nil {
			return nil, fmt.Errorf("%q is neither a population nor a range such as %s:0-99; %s", item, names[0], config.Hint(item, names))
		}
		pop := slices.Index(names, m[1])
		if pop < 0 {
			return nil, fmt.Errorf("no population is called %q; %s", m[1], config.Hint(m[1], names))
		}
		low, _ := strconv.Atoi(m[2])
		high, err := strconv.Atoi(m[3])
		if err != nil {
			high = low
		}
		if size := n.Populations[pop].Size; low > high || high >= size {
			return nil, fmt.Errorf("%q is no range within 0 to %d", item, size-1)
		}
		for i := low; i <= high && neurons[pop] != nil; i++ {
			neurons[pop] = append(neurons[pop], i)
		}
	}
	for i := range neurons {
		slices.Sort(neurons[i])
		neurons[i] = slices.Compact(neurons[i])
	}
	return neurons, nil
}

// checkNeurons drops the spikes of neurons that the user did not list. Without a
// list, it refuses a recording that looks partial: a neuron that was not recorded
// leaves no trace, and would be judged as silent.
func (r *recordingReader) checkNeurons() error {
	for pop, spikes := range r.rec.Spikes {
		p := &r.net.Populations[pop]
		if r.opts.Recorded == "" && !p.Source && r.rasterEnd == 0 {
			if err := r.checkWhole(p, spikes); err != nil {
				return err
			}
		}
		if r.rec.Neurons == nil || r.rec.Neurons[pop] == nil {
			continue
		}
		r.rec.Spikes[pop] = slices.DeleteFunc(spikes, func(s Spike) bool {
			_, listed := slices.BinarySearch(r.rec.Neurons[pop], s.Neuron)
			return !listed
		})
		if dropped := len(spikes) - len(r.rec.Spikes[pop]); dropped > 0 {
			r.session.Warnf("%d spikes of %s are from neurons that --recorded does not list, and are left out", dropped, p.Name)
		}
	}
	return nil
}

// activeRange returns the lowest and the highest neuron that fires.
func activeRange(spikes []Spike) (low, high int) {
	low = math.MaxInt
	for _, s := range spikes {
		low, high = min(low, s.Neuron), max(high, s.Neuron)
	}
	return low, high
}

// checkWhole returns an error if a population's silent neurons are hard to credit.
func (r *recordingReader) checkWhole(p *Population, spikes []Spike) error {
	const ask = "; if only some were recorded, list them, as in --recorded %s, and otherwise pass --recorded all"
	if len(spikes) == 0 {
		return fmt.Errorf("no neuron of %s fires"+ask, p.Name, r.recordedExample())
	}
	counts := map[int]int{}
	for _, s := range spikes {
		counts[s.Neuron]++
	}
	// If chance picked the active neurons, all would fall within a share 1-x of
	// the population with a probability below exp(-x * active).
	low, high := activeRange(spikes)
	if outside := p.Size - (high - low + 1); float64(outside)*float64(len(counts)) > 20*float64(p.Size) {
		return fmt.Errorf("of the %d neurons of %s, only those from %d to %d fire"+ask, p.Size, p.Name, low, high, r.recordedExample())
	}
	// Where many neurons are silent, some are nearly so.
	var nearlySilent int
	for _, n := range counts {
		if n <= 2 {
			nearlySilent++
		}
	}
	if silent := p.Size - len(counts); silent >= max(20, p.Size/5) && 100*nearlySilent < silent {
		return fmt.Errorf("%d of the %d neurons of %s never fire while the others fire often; give the files of all threads, "+
			"or list the recorded neurons with --recorded, or pass --recorded all", silent, p.Size, p.Name)
	}
	return nil
}

// recordedExample words the ranges of the active neurons as a value for --recorded.
func (r *recordingReader) recordedExample() string {
	var items []string
	for pop, spikes := range r.rec.Spikes {
		if low, high := activeRange(spikes); len(spikes) > 0 && len(items) < 10 {
			items = append(items, fmt.Sprintf("%s:%d-%d", r.net.Populations[pop].Name, low, high))
		}
	}
	if items == nil {
		return r.net.Populations[0].Name
	}
	return strings.Join(items, ",")
}
