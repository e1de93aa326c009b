package neurons

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
	"github.com/spikefit/spikefit/neuron"
)

// A Reader finds out from an Image how its neurons compute.
type Reader struct {
	img      *view.Image
	programs map[programKey]*program.Program
	circuits map[string]*circuit.Circuit
}

type programKey struct {
	model      int
	inputGains bool
}

// NewReader returns a reader of an Image whose populations are in order.
func NewReader(img *view.Image) *Reader {
	return &Reader{img, map[programKey]*program.Program{}, map[string]*circuit.Circuit{}}
}

// model returns a model of the Image by its number, with its switches.
func (r *Reader) model(number int) (*neuron.Model, map[string]bool, error) {
	if number == 0 {
		return neuron.Default(), nil, nil
	}
	stored := r.img.Models[number-1]
	m, err := once(&models, [2]string{stored.Name, stored.Text}, func() (*neuron.Model, error) {
		return neuron.Parse(stored.Name+".yaml", []byte(stored.Text))
	})
	return m, stored.Switches, err
}

func (r *Reader) program(pop int, inputGains bool) (*program.Program, error) {
	key := programKey{r.img.Populations[pop].Model, inputGains}
	if r.programs[key] == nil {
		m, switches, err := r.model(key.model)
		if err != nil {
			return nil, err
		}
		p, err := programOf(m, r.img.Chip.State, r.img.Step, inputGains)
		if err != nil {
			return nil, err
		}
		r.programs[key] = p.Specialize(switches)
	}
	return r.programs[key], nil
}

// Check reports a way in which the memories of a core's neurons do not suit their program.
func (r *Reader) Check(core *image.Core) error {
	state, params := core.Memory(mem.State), core.Memory(mem.Params)
	if state == nil || state.Depth != core.Neurons || params == nil || params.Depth != 1 && params.Depth != core.Neurons {
		return errors.New("the state or params memory is missing or misshapen")
	}
	p, err := r.program(core.Population, false)
	if err != nil {
		return err
	}
	a := arithmeticOf(r.img)
	want := newLayout(p, a, "")
	// Where the format of a constant is fitted to its values, only its kind is known here.
	isFitted := func(k int) bool { return datapath.IsFitted(p.Constants[k]) }
	if err := checkFields(params, want.params, isFitted); err != nil {
		return err
	}
	if err := checkFields(state, want.state, func(k int) bool { return p.State[k].Name == program.Refractory }); err != nil {
		return err
	}
	if counter := state.Field(program.Refractory); counter.Width > 0 && *counter.Format != *params.Field(program.Refractory).Format {
		return errors.New("the refractory fields of state and params differ")
	}
	if m := core.Memory(mem.Exp); datapath.UsesExp(p) && !a.IsFloat() && (m == nil || m.Width != expShape.Width || m.Depth != expShape.Depth) {
		return errors.New("the exp memory is missing or misshapen")
	}
	return nil
}

var expShape = datapath.ExpTable()

func checkFields(m *memory.Memory, want []memory.Field, isFitted func(k int) bool) error {
	offset := 0
	for k, f := range want {
		if k >= len(m.Fields) || m.Fields[k].Name != f.Name || m.Fields[k].Offset != offset || m.Fields[k].Format == nil {
			return fmt.Errorf("%s lacks the field %s at bit %d", m.Name, f.Name, offset)
		}
		got := *m.Fields[k].Format
		if got != *f.Format && (!isFitted(k) || got.Kind != f.Format.Kind || got.Kind == fixedpoint.Fixed && got.Int+got.Frac > 63) {
			return fmt.Errorf("the format of %s in %s is not the datapath's", f.Name, m.Name)
		}
		offset += m.Fields[k].Width
	}
	if len(m.Fields) > len(want) {
		return fmt.Errorf("%s has the unknown field %s", m.Name, m.Fields[len(want)].Name)
	}
	return nil
}

// Update returns how a neuron core that has passed Check computes, but for the circuit.
func (r *Reader) Update(core *image.Core) (*datapath.Update, error) {
	p, err := r.program(core.Population, false)
	if err != nil {
		return nil, err
	}
	population := &r.img.Populations[core.Population]
	u := &datapath.Update{
		Arithmetic: arithmeticOf(r.img), Program: p, State: core.Memory(mem.State), Params: core.Memory(mem.Params), Table: core.Memory(mem.Exp),
		Origin: tape.Part(population.Origin, core.First, core.First+core.Neurons), Picoamperes: 1,
	}
	if p.ChipUnit {
		u.Picoamperes = r.img.Chip.State.Picoamperes()
	}
	switch {
	case !Stray(r.img.Chip.Mismatch):
	case population.Model == 0:
		strayConstants(r.img, core, u)
	default:
		err = r.strayParameters(core, u)
	}
	return u, err
}

// AddCircuit completes the update of a core.
func (r *Reader) AddCircuit(core *image.Core, u *datapath.Update) (err error) {
	if u.IsFloat() {
		return nil
	}
	state, params := slices.Clone(u.State.Fields), u.Params.Fields[:len(u.Program.Constants)]
	if counter := &state[len(state)-1]; counter.Name == program.Refractory {
		*counter = u.Params.Field(program.Refractory) // which mismatch may have widened
	}
	fraction := r.img.Populations[core.Population].WeightFraction
	key := fmt.Sprintf("%p %v", u.Program, fraction)
	for _, f := range params {
		key += f.Format.String()
	}
	if r.circuits[key] == nil {
		r.circuits[key], err = u.Lower(u.Program, state, params, fraction)
	}
	u.Circuit = r.circuits[key]
	return err
}
