package network

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/network/internal/vocab"
	"github.com/spikefit/spikefit/neuron"
)

// A neuronReader reads the "neuron" keys of a network file.
type neuronReader struct {
	dir    string
	shared *config.Node             // the network's own; may be nil
	models map[string]*neuron.Model // by what the file calls them
	used   map[string]bool          // the shared keys that some population has taken; nil if all are sources
	files  []string
}

// model returns the model that a "neuron" key names, or else that of the network.
func (r *neuronReader) model(keys *config.Node) (*neuron.Model, error) {
	name := keys.Get("model")
	switch {
	case name == nil && keys != r.shared:
		return r.model(r.shared)
	case name == nil:
		return neuron.Default(), nil
	case r.models[name.Text] != nil:
		return r.models[name.Text], nil
	}
	m, err := neuron.Load(name.Text, r.dir)
	if _, located := errors.AsType[*config.Error](err); err != nil && !located {
		return nil, name.Errorf("%w", err)
	} else if err != nil {
		return nil, err
	}
	if !slices.Contains(neuron.Models(), name.Text) {
		r.files = append(r.files, config.Resolve(r.dir, name.Text))
	}
	r.models[name.Text] = m
	return m, nil
}

// read gives a population its model and parameters. Of the network's parameters
// it takes those that its model has too, in the same unit.
func (r *neuronReader) read(p *Population, keys populationKeys) error {
	own := keys.Neuron.At
	m, err := r.model(own)
	if err != nil {
		return err
	}
	shared, err := r.model(r.shared)
	if err != nil {
		return err
	}
	if err := refuseUnknown(own, m, nil); err != nil {
		return err
	}
	if r.used == nil && !p.Source {
		r.used = map[string]bool{}
	}
	values := map[string]float64{}
	for _, parameter := range m.Parameters() {
		given := []*config.Node{nil, own.Get(parameter.Name), nil}
		if !slices.ContainsFunc(shared.Parameters(), func(q neuron.Parameter) bool { return q.Name == parameter.Name && q.Unit != parameter.Unit }) {
			if given[0] = r.shared.Get(parameter.Name); !p.Source {
				r.used[parameter.Name] = true
			}
		}
		if parameter.Name == constantCurrent {
			if given[2] = keys.At.Get(constantCurrent); given[1] != nil && given[2] != nil {
				return given[1].Errorf("the population gives %s beside \"neuron\" too; keep one", constantCurrent)
			}
		}
		if values[parameter.Name], err = parameterValue(parameter, given); err != nil {
			return err
		}
	}
	if _, has := values[constantCurrent]; !has && keys.At.Get(constantCurrent) != nil {
		return keys.At.Get(constantCurrent).Errorf("the model %s has no such parameter; remove it, or add it to the model", m.Name())
	}
	p.setNeuron(m, values)
	return nil
}

// parameterValue returns the last of the values that are given, or else the default.
func parameterValue(p neuron.Parameter, given []*config.Node) (value float64, err error) {
	value = p.Default
	for _, n := range given {
		var flag bool
		switch {
		case n == nil || err != nil:
		case p.Flag:
			if value, err = 0, config.Decode(n, &flag); flag {
				value = 1
			}
		default:
			err = config.DecodeIn(n, &value, p.Unit)
		}
	}
	return value, err
}

// setNeuron gives a population one value for each parameter of a model. A copy of
// the default model is that model.
func (p *Population) setNeuron(m *neuron.Model, values map[string]float64) {
	if standard := neuron.Default(); m.Name() == standard.Name() && m.Fingerprint() == standard.Fingerprint() {
		var cell Cell
		for name, field := range cell.fields() {
			*field = values[name]
		}
		p.Neuron, p.Ie = cell.Neuron, cell.Ie
		return
	}
	p.Model, p.Params = m, map[string][]float64{}
	for name, value := range values {
		p.Params[name] = []float64{value}
	}
}

// listable returns what a table may give each of a population's neurons, with the
// values that they have without one.
func (p *Population) listable() []vocab.Parameter {
	listable := []vocab.Parameter{{Name: initialVoltage, Unit: "mV"}}
	for i, column := range p.Parameters() {
		parameter := p.NeuronModel().Parameters()[i]
		listable = append(listable, vocab.Parameter{Name: parameter.Name, Unit: parameter.Unit, Value: column[0]})
	}
	return listable
}

// setColumns gives the neurons of p values of their own. Unless those include
// initial potentials, or the potentials are drawn, each starts as its model says.
func (p *Population) setColumns(columns map[string][]float64, drawn bool, step float64) (err error) {
	_, listed := columns[initialVoltage]
	if p.Model != nil {
		maps.Copy(p.Params, columns)
		if err = p.checkModel(step); err == nil && !listed && !drawn {
			p.Params[initialVoltage], err = p.restingVoltages(step)
		}
		return err
	}
	p.Cells = make([]Cell, p.Size)
	cell := Cell{Neuron: p.Neuron, Ie: p.Ie, V0: math.NaN()}
	fields := cell.fields()
	for i := range p.Cells {
		for name, column := range columns {
			*fields[name] = column[i]
		}
		if !listed && !drawn {
			cell.V0 = cell.EL
		}
		if err := checkCell(cell, step); err != nil {
			return &neuronError{i, err}
		}
		p.Cells[i] = cell
	}
	return nil
}

// finish refuses a key of the network's that no population has taken.
func (r *neuronReader) finish() error {
	m, err := r.model(r.shared)
	if err != nil {
		return err
	}
	return refuseUnknown(r.shared, m, r.used)
}

// refuseUnknown returns an error about the first key that is no parameter of m,
// or if taken is not nil, that is not in that.
func refuseUnknown(keys *config.Node, m *neuron.Model, taken map[string]bool) error {
	if keys == nil {
		return nil
	}
	names := parameterNames(m)
	for _, item := range keys.Items {
		known := slices.Contains(names, item.Key)
		switch {
		case item.Key == "model" || taken[item.Key] || known && taken == nil:
		case known:
			return item.Errorf("no population's model has this parameter; remove it")
		default:
			return item.Errorf("unknown key; %s", parameterHint(item.Key, m))
		}
	}
	return nil
}

// parameterHint returns the remedy for a key that is no parameter of m. It proposes a
// similar name only for a key that has no meaning of its own.
func parameterHint(key string, m *neuron.Model) string {
	names := append(parameterNames(m), "model")
	switch ours, unit := vocab.Ours(key, (&Population{Model: m}).listable()); {
	case ours == initialVoltage:
		return "the initial potential is the key v0 of a population"
	case unit != "":
		return fmt.Sprintf("write %s, with the unit after the number, such as %s", ours, unit)
	case ours != "":
		return "write " + ours
	case modelsWith(key, m) != "":
		return "choose from " + strings.Join(names, ", ") + modelsWith(key, m)
	}
	return config.Hint(key, names)
}

// modelsWith names the built-in models that have a parameter which m lacks.
func modelsWith(parameter string, m *neuron.Model) string {
	names := slices.DeleteFunc(neuron.Models(), func(name string) bool {
		other, err := neuron.Load(name, "")
		return err != nil || !slices.Contains(parameterNames(other), parameter)
	})
	if len(names) == 0 {
		return ""
	}
	return " (the model is " + m.Name() + "; " + parameter + " belongs to " + strings.Join(names, ", ") + ")"
}

// weightUnit returns the unit of the weights onto all of a network's neurons,
// unless their models differ in it.
func (n *Network) weightUnit() (unit string, shared bool) {
	var units []string
	for i := range n.Populations {
		if p := &n.Populations[i]; !p.Source {
			units = append(units, p.NeuronModel().WeightUnit())
		}
	}
	if units = slices.Compact(units); len(units) != 1 {
		return "", false
	}
	return units[0], true
}

// inUnit reads a weight's key again, now that its unit is known.
func (d *distributionKeys) inUnit(unit string) error {
	if d == nil {
		return nil
	}
	return config.DecodeIn(d.At, d, unit)
}
