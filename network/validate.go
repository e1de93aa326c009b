package network

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/rng"
)

// The limits on a network, which docs/networks.md states.
const (
	maxGroups        = 65535 // populations, and projections
	maxNameBytes     = 200
	maxNeuronCount   = math.MaxInt32
	maxIndegree      = 100_000_000
	maxSynapseCount  = 1e15
	maxDelayInSteps  = 65535 // and the refractory time
	maxRunSteps      = 4_000_000_000
	maxPoissonEvents = rng.MaxPoissonMean // expected for one neuron in one step
	maxSourceSpikes  = 10_000_000         // expected of one population in one step
	maxMagnitude     = 1e12               // of any voltage, current, capacitance or time constant
	minPositive      = 1e-6               // of the step, a capacitance or a time constant
	maxFirstID       = 1 << 52
)

// Validate checks that the network makes sense and is within the limits. Its
// error names the faulty value by its key in a network file.
func (n *Network) Validate() error {
	if err := cmp.Or(
		within("dt", n.Step, minPositive, 1e6, " ms"),
		within("duration", n.Duration, n.Step, maxRunSteps*n.Step, " ms"),
		within("transient", n.Transient, 0, maxRunSteps*n.Step-n.Duration, " ms"),
		within("scale", n.Scale, 0, maxMagnitude, ""),
		within("populations", float64(len(n.Populations)), 1, maxGroups, " populations"),
		within("projections", float64(len(n.Projections)), 0, maxGroups, " projections"),
	); err != nil {
		return err
	}
	if err := n.checkPopulations(); err != nil {
		return err
	}
	var synapses float64
	for i := range n.Projections {
		p := &n.Projections[i]
		if err := n.checkProjection(p); err != nil {
			return below(fmt.Sprintf("projections[%d]", i), err)
		}
		synapses += n.expected(p)
	}
	return within("projections", synapses, 0, maxSynapseCount, " synapses")
}

// within returns an error about a key unless lo <= x <= hi. NaN is in no range.
func within(key string, x, lo, hi float64, unit string) error {
	if x >= lo && x <= hi {
		return nil
	}
	return config.Errorf(key, "%.10g%s is out of range; give %.10g to %.10g%s", x, unit, lo, hi, unit)
}

func bounded(key string, x float64, unit string) error {
	return within(key, x, -maxMagnitude, maxMagnitude, unit)
}

// below puts an error's key under parent. It returns nil for nil.
func below(parent string, err error) error {
	if e, ok := errors.AsType[*config.Error](err); ok && e.File == "" {
		e.Key = strings.TrimSuffix(parent+"."+e.Key, ".")
	}
	return err
}

func (n *Network) checkPopulations() error {
	seen := map[string]bool{}
	var neurons float64
	var simulated bool
	for i := range n.Populations {
		p := &n.Populations[i]
		err := n.checkPopulation(p)
		if neurons += float64(p.Size); err == nil && seen[p.Name] {
			err = config.Errorf("name", "two populations are called %q; rename one", p.Name)
		}
		if err = cmp.Or(err, within("size", neurons, 1, maxNeuronCount, " neurons in all")); err != nil {
			return below(fmt.Sprintf("populations[%d]", i), err)
		}
		seen[p.Name], simulated = true, simulated || !p.Source
	}
	if !simulated {
		return config.Errorf("populations", "all are spike sources; add one of neurons")
	}
	ids := n.globalIDs()
	for i := 1; i < len(ids); i++ {
		if a, b := ids[i-1], ids[i]; b.First < a.End {
			return config.Errorf(fmt.Sprintf("populations[%d].first_id", b.Population),
				"id %d belongs to %q as well, which has %d to %d", b.First, a.Name, a.First, a.End-1)
		}
	}
	return nil
}

func (n *Network) checkPopulation(p *Population) error {
	if p.Name == "" || len(p.Name) > maxNameBytes || !utf8.ValidString(p.Name) || strings.ContainsFunc(p.Name, unicode.IsControl) {
		return config.Errorf("name", "%.40q is no name; give 1 to %d bytes of text without control characters", p.Name, maxNameBytes)
	}
	if err := cmp.Or(
		within("size", float64(p.Size), 1, maxNeuronCount, ""),
		within("first_id", float64(p.FirstID), 0, maxFirstID, ""),
		n.checkPoissonSource(p),
		within("rate", p.Rate, 0, maxMagnitude, " Hz"),
	); err != nil {
		return err
	}
	if p.Source {
		return n.checkSpikes(p)
	}
	switch {
	case len(p.Spikes) > 0:
		return config.Errorf("spikes", "only a spike source replays spikes; set Source")
	case p.Cells != nil && len(p.Cells) != p.Size:
		return config.Errorf("file", "%d cells for %d neurons; give one for each", len(p.Cells), p.Size)
	}
	for i, c := range p.Cells {
		if err := checkCell(c, n.Step); err != nil {
			return below(fmt.Sprintf("file[%d]", i), err)
		}
	}
	var neuron error
	switch {
	case p.Model != nil:
		neuron = p.checkModel(n.Step)
	case p.Params != nil:
		neuron = config.Errorf("model", "Params need a Model; set one, or use Neuron and Cells")
	case p.Cells == nil:
		neuron = checkNeuron(p.Neuron, n.Step)
	}
	return cmp.Or(
		below("neuron", neuron),
		below("v0", checkDistribution(p.V0, " mV")),
		bounded("i_e", p.Ie, " pA"),
		within("poisson.rate", p.Poisson.Rate, 0, maxMagnitude, " Hz"),
		within("poisson.rate", n.PoissonMean(p.Poisson), 0, maxPoissonEvents, " spikes in a step"),
		bounded("poisson.weight", p.Poisson.Weight, ""),
	)
}

func (n *Network) checkPoissonSource(p *Population) error {
	switch {
	case !p.PoissonSource:
		return nil
	case !p.Source || len(p.Spikes) > 0:
		return config.Errorf("poisson_source", "needs Source, and no Spikes")
	}
	most := min(maxPoissonEvents, maxSourceSpikes/float64(p.Size)) * 1000 / n.Step
	return within("poisson_source", p.Rate, 0, most, " Hz")
}

func (n *Network) checkSpikes(p *Population) error {
	for i, s := range p.Spikes {
		if err := cmp.Or(
			within("neuron", float64(s.Neuron), 0, float64(p.Size-1), ""),
			within("time", s.Time, 0, maxRunSteps*n.Step, " ms"),
		); err != nil {
			return below(fmt.Sprintf("spikes[%d]", i), err)
		}
	}
	return nil
}

func checkNeuron(c Neuron, step float64) error {
	err := cmp.Or(
		within("c_m", c.Cm, minPositive, maxMagnitude, " pF"),
		within("tau_m", c.TauM, minPositive, maxMagnitude, " ms"),
		within("tau_syn_ex", c.TauSynEx, minPositive, maxMagnitude, " ms"),
		within("tau_syn_in", c.TauSynIn, minPositive, maxMagnitude, " ms"),
		bounded("e_l", c.EL, " mV"),
		bounded("v_th", c.VTh, " mV"),
		bounded("v_reset", c.VReset, " mV"),
		within("t_ref", c.TRef, 0, maxDelayInSteps*step, " ms"),
	)
	if err == nil && c.VReset >= c.VTh {
		return config.Errorf("v_reset", "%g mV must be below v_th, which is %g mV", c.VReset, c.VTh)
	}
	return err
}

func checkCell(c Cell, step float64) error {
	if math.IsNaN(c.V0) {
		c.V0 = 0
	}
	return cmp.Or(checkNeuron(c.Neuron, step), bounded("i_e", c.Ie, " pA"), bounded("v0", c.V0, " mV"))
}

func checkDistribution(d Distribution, unit string) error {
	switch d.Shape {
	case Constant:
		return bounded("", d.Mean, unit)
	case Normal:
		return cmp.Or(bounded("normal.mean", d.Mean, unit), within("normal.std", d.Std, 0, maxMagnitude, unit))
	case Lognormal:
		if d.Mean == 0 {
			return config.Errorf("lognormal.mean", "must not be 0; it is the mean of the values, not of their logarithms")
		}
		return cmp.Or(bounded("lognormal.mean", d.Mean, unit), within("lognormal.std", d.Std, 0, min(maxMagnitude, 1e6*math.Abs(d.Mean)), unit))
	case Uniform:
		return cmp.Or(bounded("uniform.min", d.Min, unit), within("uniform.max", d.Max, d.Min, maxMagnitude, unit))
	}
	return config.Errorf("", "unknown shape %d", d.Shape)
}

func (n *Network) checkProjection(p *Projection) error {
	last := float64(len(n.Populations) - 1)
	if err := cmp.Or(within("from", float64(p.From), 0, last, ""), within("to", float64(p.To), 0, last, "")); err != nil {
		return err
	}
	from, to := &n.Populations[p.From], &n.Populations[p.To]
	if to.Source {
		return config.Errorf("to", "%q is a spike source, which takes no input", to.Name)
	}
	var err error
	switch p.Rule {
	case FixedIndegree:
		err = within("indegree", float64(p.Count), 0, maxIndegree, "")
	case FixedTotal:
		err = within("total", float64(p.Count), 0, min(maxSynapseCount, maxIndegree*float64(to.Size)), "")
	case Bernoulli:
		err = within("probability", p.Probability, 0, min(1, maxIndegree/float64(from.Size)), "")
	case Listed:
		return checkList(p.List, from.Size, to.Size, n.Step)
	default:
		return config.Errorf("", "unknown rule %d", p.Rule)
	}
	if err == nil && p.From == p.To && from.Size == 1 && p.Rule != Bernoulli && p.Count > 0 {
		err = config.Errorf(ruleKeys[p.Rule], "%q has one neuron, and the rules connect none to itself; list such a synapse in a file", from.Name)
	}
	return cmp.Or(err, below("weight", checkWeights(p.Weight)), below("delay", checkDelays(p.Delay, n.Step)))
}

func checkWeights(d Distribution) error {
	if err := checkDistribution(d, ""); err != nil {
		return err
	}
	if d.Shape == Normal && d.Mean == 0 && d.Std > 0 || d.Shape == Uniform && d.Min == -d.Max && d.Max > 0 {
		return config.Errorf("", "weights are clipped to the sign of their mean, which is 0; use one projection for each sign")
	}
	return nil
}

// checkDelays asks that the mean be a valid delay, and the far tail too.
func checkDelays(d Distribution, step float64) error {
	if err := checkDistribution(d, " ms"); err != nil {
		return err
	}
	switch d.Shape {
	case Uniform:
		return cmp.Or(within("uniform.min", d.Min, 0, maxMagnitude, " ms"), checkDelay("uniform.max", d.Max, step))
	case Normal, Lognormal:
		return cmp.Or(checkDelay("", d.Mean, step), checkDelay("", d.Mean+float64(10*d.Std), step))
	}
	return checkDelay("", d.Mean, step)
}

func checkDelay(key string, delay, step float64) error {
	switch steps := nearestStep(delay, 1/step); {
	case steps > maxDelayInSteps:
		return config.Errorf(key, "reaches %g ms, beyond the limit of %d steps (%g ms)", delay, maxDelayInSteps, maxDelayInSteps*step)
	case steps >= 1:
		return nil
	}
	return config.Errorf(key, "%g ms is less than one step; give at least dt, which is %g ms", delay, step)
}

func checkSynapse(weight, delay, step float64) error {
	if err := bounded("weight", weight, ""); err != nil {
		return err
	}
	return checkDelay("delay", delay, step)
}

func checkList(list []Connection, sources, targets int, step float64) error {
	for i, c := range list {
		err := checkSynapse(c.Weight, c.Delay, step)
		if int(c.Source) >= sources || int(c.Target) >= targets {
			err = config.Errorf("", "joins neuron %d of %d to neuron %d of %d, counted from 0", c.Source, sources, c.Target, targets)
		}
		if err != nil {
			return below(fmt.Sprintf("file[%d]", i), err)
		}
	}
	return nil
}
