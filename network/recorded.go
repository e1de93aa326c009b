package network

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
)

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
		if r.opts.Recorded == "" && !p.Source {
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
			r.warnf("%d spikes of %s are from neurons that --recorded does not list, and are left out", dropped, p.Name)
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
