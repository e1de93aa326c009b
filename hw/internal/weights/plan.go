package weights

import (
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/network"
)

// A Plan says how the weights of one network are stored on one chip.
type Plan struct {
	Classes []Class            // see [ClassOf]
	largest map[string]float64 // stored magnitude in each of the network's units

	net *network.Network
	img *view.Image
}

// NewPlan returns a plan whose classes are still to be counted.
func NewPlan(net *network.Network, img *view.Image) Plan {
	return Plan{Classes: make([]Class, 2*len(net.Projections)), net: net, img: img}
}

// described reports whether tables come from the network's description, as
// they do when there is one for each projection.
func (p *Plan) described() bool {
	return p.img.Datapath.Coding == image.Tabled && p.img.Chip.Weights.Scope == spec.ProjectionScope
}

// NeedsMagnitudes reports whether the survey has to see more than signs.
func (p *Plan) NeedsMagnitudes() bool {
	_, floats := FloatFormat(p.img.Chip.Weights)
	unscaled := floats && number.IsFloat(p.img.Chip.Ring.Format) && number.IsFloat(p.img.Datapath.Entry)
	return !p.described() && !unscaled
}

// Scale makes the projections' tables, once the classes are counted, and places the
// binary point of weights and ring slots. fraction gives the fraction bits onto a
// population by sign, from the largest magnitude in the network.
func (p *Plan) Scale(fraction func(pop int, largest float64) [2]int) error {
	largest := map[string]float64{} // by unit
	unitOf := func(pop int) string { return p.net.Populations[pop].NeuronModel().WeightUnit() }
	numbers := map[[3]int]int{}
	for i := range p.Classes {
		class, proj := &p.Classes[i], &p.net.Projections[i/2]
		if class.Count == 0 {
			continue
		}
		pair := [3]int{proj.From, proj.To, i % 2}
		class.Number = numbers[pair]
		numbers[pair]++
		reach, err := p.tabulate(class, proj, i%2)
		if err != nil {
			return fmt.Errorf("weights of %s: %w", ProjectionName(p.net, i/2), err)
		}
		class.reach, largest[unitOf(proj.To)] = reach, max(largest[unitOf(proj.To)], reach)
	}
	for i, pop := range p.net.Populations {
		if pop.Poisson.Rate > 0 {
			largest[unitOf(i)] = max(largest[unitOf(i)], math.Abs(pop.Poisson.Weight))
		}
	}
	p.largest = largest
	for pop := range p.img.Populations {
		p.img.Populations[pop].WeightFraction = fraction(pop, largest[unitOf(pop)])
	}
	for i := range p.Classes {
		if class := &p.Classes[i]; class.Count > 0 && (p.img.Chip.Weights.Scope == spec.ProjectionScope || p.img.Datapath.Coding == image.Direct) {
			class.Coder = p.newCoder(p.net.Projections[i/2].To, i%2, class.Table, class.Largest)
		}
	}
	return nil
}

// tabulate makes a class's table if it has one of its own, and returns the
// largest magnitude that will be stored for it.
func (p *Plan) tabulate(class *Class, proj *network.Projection, sign int) (float64, error) {
	if p.img.Datapath.Coding != image.Tabled {
		return class.Largest, nil
	}
	if !p.described() {
		return 2 * class.Largest, nil // a table's values can lie beyond its weights
	}
	magnitudes, err := magnitudesOf(proj, sign)
	if err != nil {
		return 0, err
	}
	if class.Table, err = magnitudes.Table(p.img.Chip.Weights.Table, p.img.Datapath.Entries); err != nil {
		return 0, err
	}
	for _, magnitudes := range [][]float64{class.Table.Values, class.Table.Edges} {
		for i := range magnitudes {
			magnitudes[i] = class.Raised(magnitudes[i])
		}
	}
	return slices.Max(class.Table.Values), nil
}

// Largest returns the largest stored magnitude of all weights in the unit of those
// onto a population, once they have their scale.
func (p *Plan) Largest(pop int) float64 {
	return p.largest[p.net.Populations[pop].NeuronModel().WeightUnit()]
}

// Sharing returns the largest magnitude that may share a linear scale with the
// weights of a class.
func (p *Plan) Sharing(class int) float64 {
	largest := p.Classes[class].Largest
	for other := class % 2; other < len(p.Classes) && p.img.Chip.Weights.Scope != spec.ProjectionScope; other += 2 {
		if p.net.Projections[other/2].To == p.net.Projections[class/2].To {
			largest = max(largest, p.Classes[other].Largest)
		}
	}
	return largest
}

// MayClip reports whether a class could have a weight that is too large to store.
func (p *Plan) MayClip(class int) bool {
	_, over := p.storedFormat(class).Encode(p.Classes[class].reach/p.unitOf(class/2), number.Nearest, 0)
	return over
}

// unitOf returns the size of the unit in which a projection's weights are stored.
func (p *Plan) unitOf(projection int) float64 {
	return p.img.WeightUnit(p.net.Projections[projection].To).Size
}

// storedFormat returns the format in which the magnitudes of a class are stored.
func (p *Plan) storedFormat(class int) fixedpoint.Format {
	if format, ok := FloatFormat(p.img.Chip.Weights); ok {
		return format
	}
	return EntryFormat(p.img, p.net.Projections[class/2].To, class%2)
}

// Misfit says what would hold the largest weight of a projection.
func (p *Plan) Misfit(projection int) image.FitError {
	sign, reach := Excitatory, [2]float64{}
	for i := range reach {
		class := &p.Classes[2*projection+i]
		if reach[i] = class.Largest; class.Table != nil {
			reach[i] = slices.Max(class.Table.Values)
		}
	}
	if reach[Inhibitory] > reach[Excitatory] {
		sign = Inhibitory
	}
	have := p.storedFormat(2*projection + sign)
	need := max(number.Widened(have, reach[sign]/p.unitOf(projection)).Width(), have.Width()+1)
	remedy := "use a wider format in weights.table or weights.entry"
	if !have.IsFloat() && p.img.Chip.Ring.Scale == spec.LoadScale {
		remedy = fmt.Sprintf("raise ring.shift by %d", need-have.Width())
	}
	return image.FitError{
		Resource: "bits for a weight of " + ProjectionName(p.net, projection), Need: int64(need), Have: int64(have.Width()),
		Remedy: remedy,
	}
}

// Pooled reports whether each core makes its tables from all its weights.
func (p *Plan) Pooled() bool {
	return p.img.Chip.Weights.Scope == spec.CoreScope && p.img.Datapath.Coding == image.Tabled
}

// Thinning returns how many weights one sample stands for.
func (p *Plan) Thinning() int {
	const perCore = 1 << 17
	return int(p.net.ExpectedSynapses()/int64(max(len(p.img.Cores), 1))/perCore) + 1
}

// WithWeight completes the fields of a synapse with its spare bits and its weight.
func (p *Plan) WithWeight(fields ...memory.Field) []memory.Field {
	weight := shape.Integer(field.Weight, FieldBits(p.img.Chip.Weights))
	if format, ok := FloatFormat(p.img.Chip.Weights); ok {
		weight = shape.Quantity(field.Weight, format, p.sharedUnit())
	}
	width, align := shape.Memory("", "", 0, append(fields, weight)...).Width, p.img.Chip.Synapses.Align
	return append(fields, shape.As(shape.Integer(field.Spare, ints.CeilDiv(width, align)*align-width), memory.PaddingBits), weight)
}

// sharedUnit returns the unit of all weights, or "" if they differ in it.
func (p *Plan) sharedUnit() string {
	var units []string
	for pop, population := range p.img.Populations {
		if !population.Source {
			units = append(units, p.img.WeightUnit(pop).Name)
		}
	}
	if units = slices.Compact(units); len(units) != 1 {
		return ""
	}
	return units[0]
}

// EntryField returns the field of a table entry onto a population. It has a
// format only if both signs share one.
func (p *Plan) EntryField(pop int) memory.Field {
	format := EntryFormat(p.img, pop, Excitatory)
	if format != EntryFormat(p.img, pop, Inhibitory) {
		return shape.Integer(field.Entry, format.Width())
	}
	return shape.Quantity(field.Entry, format, p.img.WeightUnit(pop).Name)
}
