package neurons

import (
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/neuron"
)

// A Plan holds the program of each population, as a chip runs it.
type Plan struct {
	net   *network.Network
	state spec.State
	kinds []*kind
	of    []*kind // by population; nil for a spike source

	parameters [][][]float64 // by population
}

// A kind is the populations of one model, which share a program and its formats.
type kind struct {
	model       *neuron.Model
	standard    bool // see [image.Population.Model]
	populations []int
	whole       *program.Program
	program     *program.Program // with the switches set
	switches    map[string]bool
}

// NewPlan finds the programs of a network's neurons on a chip.
func NewPlan(net *network.Network, state spec.State) (*Plan, error) {
	p := &Plan{net: net, state: state, of: make([]*kind, len(net.Populations)), parameters: make([][][]float64, len(net.Populations))}
	for pop := range net.Populations {
		population := &net.Populations[pop]
		if population.Source {
			continue
		}
		m, standard := population.NeuronModel(), population.Model == nil && !IsSchemeText(state.Scheme)
		i := slices.IndexFunc(p.kinds, func(k *kind) bool {
			return k.standard == standard && k.model.Name() == m.Name() && k.model.Fingerprint() == m.Fingerprint()
		})
		if i < 0 {
			i, p.kinds = len(p.kinds), append(p.kinds, &kind{model: m, standard: standard})
		}
		p.of[pop], p.parameters[pop] = p.kinds[i], population.Parameters()
		p.kinds[i].populations = append(p.kinds[i].populations, pop)
	}
	for _, k := range p.kinds {
		code, err := programOf(k.model, state, net.Step, false)
		if err != nil {
			return nil, err
		}
		var groups [][][]float64
		for _, pop := range k.populations {
			groups = append(groups, p.parameters[pop])
		}
		k.switches = code.Switches(groups...)
		k.whole, k.program = code, code.Specialize(k.switches)
	}
	if !IsSchemeText(state.Scheme) {
		return p, nil
	}
	computed, err := p.asComputed()
	if err == nil {
		if err = computed.Validate(); err != nil { // the scheme may require more than the model, and has other constants
			err = fmt.Errorf("with the scheme %s: %w", SchemeSource(state.Scheme), err)
		}
	}
	return p, err
}

// asComputed returns the network with the chip's lines as its models.
func (p *Plan) asComputed() (*network.Network, error) {
	net := *p.net
	net.Populations = slices.Clone(net.Populations)
	for pop, k := range p.of {
		if k == nil {
			continue
		}
		m, err := computed(k.model, p.state)
		if err != nil {
			return nil, err
		}
		net.Populations[pop] = net.Populations[pop].WithModel(m)
	}
	return &net, nil
}

// HasOwnFormats reports whether any but standard neurons store a value in a format
// that their model or scheme gives.
func (p *Plan) HasOwnFormats() bool {
	return slices.ContainsFunc(p.kinds, func(k *kind) bool {
		return !k.standard && (slices.ContainsFunc(k.program.Step, func(op program.Op) bool { return op.Into != nil && op.Into.Format != "" }) ||
			slices.ContainsFunc(k.program.Constants, func(c program.Constant) bool { return c.Format != "" }))
	})
}

// Describe notes the models in a job's Image, which has its populations.
func (p *Plan) Describe(job *mapping.Job) error {
	scheme, err := Scheme(p.state.Scheme)
	if err != nil {
		return err
	}
	for _, k := range p.kinds {
		if k.standard {
			continue
		}
		unit := k.program.WeightUnit
		if k.program.ChipUnit && unit == "pA" {
			unit = p.state.CurrentUnit
		}
		job.Img.Models = append(job.Img.Models, image.Model{Name: k.model.Name(), WeightUnit: unit, Switches: k.switches, Text: k.model.Text()})
		for _, pop := range k.populations {
			job.Img.Populations[pop].Model = len(job.Img.Models)
		}
		if !scheme.Covers(k.model) {
			job.Warn("the scheme %s is not for %s neurons, so they run their model's own lines in the chip's formats; "+
				"to choose that, set state.scheme to exact", scheme.Name(), k.model.Name())
		}
	}
	return nil
}
