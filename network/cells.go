package network

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
	"github.com/spikefit/spikefit/neuron"
)

// The names that mean the same for every model.
const (
	initialVoltage  = "v0"
	constantCurrent = "i_e"
)

// NeuronModel returns the population's model: Model, or else [neuron.Default].
func (p *Population) NeuronModel() *neuron.Model {
	if p.Model == nil {
		return neuron.Default()
	}
	return p.Model
}

// fields returns a cell's numbers, by the names of the default model's parameters.
func (c *Cell) fields() map[string]*float64 {
	return map[string]*float64{
		"c_m": &c.Cm, "tau_m": &c.TauM, "tau_syn_ex": &c.TauSynEx, "tau_syn_in": &c.TauSynIn,
		"e_l": &c.EL, "v_th": &c.VTh, "v_reset": &c.VReset, "t_ref": &c.TRef, constantCurrent: &c.Ie, initialVoltage: &c.V0,
	}
}

// Parameters returns a column for each of the parameters of [Population.NeuronModel],
// in their order, with one value for each neuron or one for all. The caller must
// not change them.
func (p *Population) Parameters() [][]float64 {
	cells := p.Cells
	if cells == nil {
		cells = []Cell{{Neuron: p.Neuron, Ie: p.Ie}}
	}
	var columns [][]float64
	var cell Cell
	fields := cell.fields()
	for _, parameter := range p.NeuronModel().Parameters() {
		column, given := p.Params[parameter.Name]
		switch {
		case p.Model == nil:
			column = make([]float64, len(cells))
			for i, field := 0, fields[parameter.Name]; i < len(cells); i++ {
				cell = cells[i]
				column[i] = *field
			}
		case !given && parameter.Name == constantCurrent && p.Ie != 0:
			column = []float64{p.Ie}
		case !given:
			column = []float64{parameter.Default}
		}
		columns = append(columns, tape.Compact(column))
	}
	return columns
}

// Listed reports whether the population gives values neuron by neuron.
func (p *Population) Listed() bool {
	return p.Cells != nil || slices.ContainsFunc(slices.Collect(maps.Values(p.Params)), func(column []float64) bool { return len(column) > 1 })
}

// listedVoltage returns the initial potential of neuron i, or NaN if it is drawn.
func (p *Population) listedVoltage(i int) float64 {
	if p.Cells != nil {
		return p.Cells[i].V0
	}
	if column, ok := p.Params[initialVoltage]; ok {
		return tape.At(column, i)
	}
	return math.NaN()
}

// ListedVoltages returns the initial potentials, with NaN for those that are drawn:
// one for each neuron, or one for all.
func (p *Population) ListedVoltages() []float64 {
	voltages := make([]float64, max(len(p.Cells), len(p.Params[initialVoltage]), 1))
	for i := range voltages {
		voltages[i] = p.listedVoltage(i)
	}
	return voltages
}

// WithModel returns the population with another model that has the same parameters.
func (p Population) WithModel(m *neuron.Model) Population {
	params := map[string][]float64{initialVoltage: p.ListedVoltages()}
	names := parameterNames(p.NeuronModel())
	for k, column := range p.Parameters() {
		params[names[k]] = column
	}
	p.Model, p.Params, p.Cells, p.Ie = m, params, nil, 0
	return p
}

// drawsVoltages reports whether any initial potential depends on the seed.
func (p *Population) drawsVoltages() bool {
	return p.V0.spreads() && slices.ContainsFunc(p.ListedVoltages(), math.IsNaN)
}

func (in *Instance) voltage(pop, i int) float64 {
	p := &in.net.Populations[pop]
	v0 := [1]float64{p.listedVoltage(i)}
	if math.IsNaN(v0[0]) {
		newSampler(p.V0).fill(v0[:], in.stream(rng.Voltage, pop, uint32(i)))
	}
	return v0[0]
}

// Voltages returns the initial potentials of a population: one for each neuron, or
// one for all.
func (in *Instance) Voltages(pop int) []float64 {
	p := &in.net.Populations[pop]
	if !p.Listed() && !p.drawsVoltages() {
		return []float64{in.voltage(pop, 0)}
	}
	voltages := make([]float64, p.Size)
	for i := range voltages {
		voltages[i] = in.voltage(pop, i)
	}
	return voltages
}

// Cell returns neuron i of a population, with its initial potential drawn. Of a
// population with a Model, it gives that potential alone.
func (in *Instance) Cell(pop, i int) Cell {
	p := &in.net.Populations[pop]
	cell := Cell{Neuron: p.Neuron, Ie: p.Ie}
	if p.Cells != nil {
		cell = p.Cells[i]
	}
	cell.V0 = in.voltage(pop, i)
	return cell
}

// A neuronError is a fault in the parameters of one neuron, or of all.
type neuronError struct {
	neuron int // -1 for all
	error
}

func (e *neuronError) Unwrap() error { return e.error }

// firstWrong returns a neuronError about the first value of a column that is not right.
func firstWrong(column []float64, right func(i int, x float64) bool, describe func(i int) error) error {
	for i, x := range column {
		switch {
		case right(i, x):
		case len(column) == 1:
			return &neuronError{-1, describe(i)}
		default:
			return &neuronError{i, describe(i)}
		}
	}
	return nil
}

// checkModel checks the parameters of a population with a Model. An error's key is a parameter's name.
func (p *Population) checkModel(step float64) error {
	parameters := p.Model.Parameters()
	names := parameterNames(p.Model)
	for _, name := range slices.Sorted(maps.Keys(p.Params)) {
		switch n := len(p.Params[name]); {
		case name != initialVoltage && !slices.Contains(names, name):
			return config.Errorf(name, "the model %s has no such parameter; %s", p.Model.Name(), config.Hint(name, names))
		case n != 1 && n != p.Size:
			return config.Errorf(name, "%d values for %d neurons; give one for each, or one for all", n, p.Size)
		}
	}
	switch {
	case p.Cells != nil:
		return config.Errorf("model", "Cells hold neurons of the default model; give Params instead")
	case p.Ie != 0 && !slices.Contains(names, constantCurrent):
		return config.Errorf(constantCurrent, "the model %s has no such parameter; remove it", p.Model.Name())
	}
	columns := p.Parameters()
	for k, parameter := range parameters {
		if err := checkColumn(parameter, columns[k]); err != nil {
			return err
		}
	}
	v0 := p.Params[initialVoltage]
	if err := firstWrong(v0, func(_ int, x float64) bool { return !(math.Abs(x) > maxMagnitude) },
		func(i int) error { return bounded(initialVoltage, v0[i], " mV") }); err != nil {
		return err
	}
	code, err := p.Model.Program(program.Setting{Step: step})
	if err != nil {
		return err
	}
	return cmp.Or(checkConditions(code, parameters, columns), checkConstants(code, columns))
}

func parameterNames(m *neuron.Model) (names []string) {
	for _, p := range m.Parameters() {
		names = append(names, p.Name)
	}
	return names
}

func checkColumn(p neuron.Parameter, column []float64) error {
	return firstWrong(column, func(_ int, x float64) bool {
		return p.Flag && (x == 0 || x == 1) || !p.Flag && (math.Abs(x) <= maxMagnitude || x == p.Default)
	}, func(i int) error {
		switch {
		case math.IsNaN(column[i]) && math.IsNaN(p.Default):
			return config.Errorf(p.Name, "the model has no default for it; give a value")
		case p.Flag:
			return config.Errorf(p.Name, "%g is neither true nor false; give 1 or 0", column[i])
		}
		return bounded(p.Name, column[i], spaced(p.Unit))
	})
}

// spaced returns a unit as it follows a number.
func spaced(unit string) string {
	if unit == "" {
		return ""
	}
	return " " + unit
}

// checkConditions checks what the model requires of its parameters.
func checkConditions(code *program.Program, parameters []neuron.Parameter, columns [][]float64) error {
	for _, check := range code.Checks {
		holds := code.Setup.Evaluate(columns, check.Holds)[0]
		if err := firstWrong(holds, func(_ int, x float64) bool { return x != 0 }, func(i int) error {
			key, values := "model", ""
			for _, k := range slices.Backward(check.Parameters) {
				key = parameters[k].Name
				values = fmt.Sprintf(", and %s is %g%s", key, tape.At(columns[k], i), spaced(parameters[k].Unit)) + values
			}
			return config.Errorf(key, "the model %s needs %s%s; correct that", code.Name, check.Text, values)
		}); err != nil {
			return err
		}
	}
	return nil
}

// checkConstants refuses parameters for which a constant is no number. An infinite
// parameter stands for "no limit", and may give infinite constants.
func checkConstants(code *program.Program, columns [][]float64) error {
	columns = append(columns, []float64{0})
	code = code.Specialize(code.Switches(columns))
	values := code.Values(columns)
	names := []string{"the origin"}
	for _, c := range code.Constants {
		names = append(names, "the constant "+c.Name)
	}
	for _, v := range code.State {
		names = append(names, "the initial "+v.Name)
	}
	for k, column := range slices.Concat([][]float64{values.Origin}, values.Constants, values.Initial) {
		name, isConstant := names[k], k >= 1 && k <= len(code.Constants)
		isRefractory := isConstant && code.Constants[k-1].Name == program.Refractory
		if err := firstWrong(column, func(i int, x float64) bool {
			if isRefractory {
				return x >= 0 && x <= maxDelayInSteps
			}
			return !math.IsNaN(x) && (!math.IsInf(x, 0) || isConstant &&
				slices.ContainsFunc(columns, func(c []float64) bool { return math.IsInf(tape.At(c, i), 0) }))
		}, func(i int) error {
			if isRefractory {
				return config.Errorf("model", "the refractory time is %g steps; the limit is 0 to %d", column[i], maxDelayInSteps)
			}
			return config.Errorf("model", "with these parameters, %s of the model %s is %g; correct them", name, code.Name, column[i])
		}); err != nil {
			return err
		}
	}
	return nil
}

// restingVoltages returns the initial potentials that the model gives neurons that have none.
func (p *Population) restingVoltages(step float64) ([]float64, error) {
	code, err := p.NeuronModel().Program(program.Setting{Step: step})
	if err != nil {
		return nil, err
	}
	return code.Setup.Evaluate(p.Parameters(), code.V0)[0], nil
}
