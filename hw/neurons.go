package hw

import (
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/network"
)

// quantity returns a field of the state or params memory.
func quantity(name string, format fixedpoint.Format, unit string) Field {
	return shape.Quantity(field.Named(name), format, unit)
}

// A parameter is one field of the params memory, and how to work it out.
type parameter struct {
	Field
	key   string // the chip key that widens it
	value func(cell network.Cell) float64
}

// addNeurons gives each neuron core its state, parameters and Poisson drive.
func (c *compiler) addNeurons() error {
	path := &c.Img.Datapath
	voltage, current := placeState(c.Net, c.Chip.State)
	path.Voltage, path.Current = voltage.Format, current.Format

	cells := make([][]network.Cell, len(c.Net.Populations))
	for pop, p := range c.Net.Populations {
		if !p.Source {
			cells[pop] = c.cells(pop)
		}
	}
	params := c.parameters(slices.Concat(cells...))
	for i := range c.Img.Cores {
		core := &c.Img.Cores[i]
		own := cells[core.Population]
		if len(own) > 1 {
			own = own[core.First:][:core.Neurons]
		}
		core.Memories = append(core.Memories, c.stateMemory(core, own, params), c.paramsMemory(core, own, params))
		core.Memories = append(core.Memories, c.driveMemories(core.Population)...)
		c.warnOfArithmetic(core, own)
	}
	return nil
}

// cells returns the neurons of a population, and records their origin. In an
// estimate, one stands for all that are alike.
func (c *compiler) cells(pop int) []network.Cell {
	n := c.Net.Populations[pop].Size
	if c.Estimating && c.Net.Populations[pop].Cells == nil {
		n = 1
	}
	cells := make([]network.Cell, n)
	origins := make([]float64, len(cells))
	for i := range cells {
		cells[i] = c.Inst.Cell(pop, i)
		origins[i] = c.origin(cells[i])
	}
	if slices.Min(origins) == slices.Max(origins) {
		origins = []float64{origins[0]}
	}
	c.Img.Populations[pop].Origin = origins
	return cells
}

// origin returns the potential from which a neuron's voltages count.
func (c *compiler) origin(cell network.Cell) float64 {
	if c.Chip.State.Scheme == ExactScheme {
		return cell.EL
	}
	return 0
}

// parameters returns the fields of the params memory, sized for cells.
func (c *compiler) parameters(cells []network.Cell) []parameter {
	var params []parameter
	if c.Chip.State.Scheme == ExactScheme {
		params = c.exactParameters(cells)
	} else {
		params = c.heldParameters()
	}
	voltage := c.Img.Datapath.Voltage
	refractory := func(cell network.Cell) float64 { return float64(c.Net.RefractorySteps(cell.TRef)) }
	return append(params,
		parameter{quantity("threshold", voltage, "mV"), "state.voltage", func(cell network.Cell) float64 { return cell.VTh - c.origin(cell) }},
		parameter{quantity("reset", voltage, "mV"), "state.voltage", func(cell network.Cell) float64 { return cell.VReset - c.origin(cell) }},
		parameter{quantity("refractory", number.Unsigned(max(1, ints.BitsFor(int(largestOf(cells, refractory)))), 0), "steps"), "", refractory},
	)
}

// largestOf returns the largest magnitude that any of the functions gives.
func largestOf(cells []network.Cell, values ...func(network.Cell) float64) float64 {
	var largest float64
	for i, cell := range cells {
		if i > 0 && alike(cell, cells[i-1]) {
			continue
		}
		for _, value := range values {
			largest = max(largest, math.Abs(value(cell)))
		}
	}
	return largest
}

func alike(a, b network.Cell) bool { return a.Neuron == b.Neuron && a.Ie == b.Ie }

func (c *compiler) stateMemory(core *Core, cells []network.Cell, params []parameter) *Memory {
	path, unit := &c.Img.Datapath, c.Chip.State.CurrentUnit
	m := shape.Memory("state", NeuronBits, core.Neurons,
		quantity("voltage", path.Voltage, "mV"),
		quantity("current_ex", path.Current, unit),
		quantity("current_in", path.Current, unit),
		params[len(params)-1].Field)
	for i, cell := range cells {
		c.store(m, i, m.Fields[0], cell.V0-c.origin(cell), core.Population, "state.voltage")
	}
	return m
}

func (c *compiler) paramsMemory(core *Core, cells []network.Cell, params []parameter) *Memory {
	if !slices.ContainsFunc(cells, func(cell network.Cell) bool { return !alike(cell, cells[0]) }) {
		cells = cells[:1]
	}
	fields := make([]Field, len(params))
	for i, p := range params {
		fields[i] = p.Field
	}
	m := shape.Memory("params", NeuronBits, len(cells), fields...)
	for i, cell := range cells {
		for j, p := range params {
			c.store(m, i, m.Fields[j], p.value(cell), core.Population, p.key)
		}
	}
	return m
}

// store rounds a value into a field, and reports one that does not fit.
func (c *compiler) store(m *Memory, addr int, f Field, value float64, pop int, key string) {
	bits, clipped := f.Format.Encode(value, number.Nearest, 0)
	m.Set(addr, f, bits)
	if !clipped || key == "" {
		return
	}
	name, wider := c.Img.Populations[pop].Name, number.Widened(*f.Format, value)
	what := "its " + f.Name
	remedy := "widen " + key
	switch m.Name {
	case "state":
		what = "an initial " + f.Name
	case "drive":
		what = "its Poisson weight"
		if key == shiftKey {
			remedy = fmt.Sprintf("raise %s by %d", key, wider.Width()-f.Width)
		}
	}
	c.Warn("%s: %s is out of reach of %v and is clipped; %s", name, what, f.Format, remedy)
	c.Misfit(FitError{
		Resource: fmt.Sprintf("bits for %s.%s of %s", m.Name, f.Name, name),
		Need:     int64(wider.Width()), Have: int64(f.Width),
		Remedy: fmt.Sprintf("%v would hold %g %s, so %s", wider, value, f.Unit, remedy),
	})
}

const shiftKey = "ring.shift"

// driveTolerance is the share by which a Poisson weight may round without a
// warning. Its error shifts the input of every neuron the same way.
const driveTolerance = 0.01

// driveMemories returns the memories of a population's Poisson input, if any.
func (c *compiler) driveMemories(pop int) []*Memory {
	drive := c.Net.Populations[pop].Poisson
	thresholds := rng.PoissonTable(c.Net.PoissonMean(drive))
	if len(thresholds) == 0 || drive.Weight == 0 {
		return nil
	}
	sign, key := weights.SignOf(drive.Weight), c.Inst.PoissonKey(pop)
	format := weights.EntryFormat(c.Img, pop, sign)
	m := shape.Memory(mem.Drive, NeuronBits, 1, shape.Integer(field.Key0, 32), shape.Integer(field.Key1, 32),
		shape.Quantity(field.Weight, format, c.Chip.State.CurrentUnit), shape.Integer(field.Inhibitory, 1))
	m.Set(0, field.Of(m, field.Key0), key)
	m.Set(0, field.Of(m, field.Key1), key>>32)
	m.Set(0, field.Of(m, field.Inhibitory), uint64(sign))
	want, widen := math.Abs(drive.Weight)/c.Chip.State.Picoamperes(), shiftKey
	if format.IsFloat() {
		widen = "weights.entry"
	}
	c.store(m, 0, field.Of(m, field.Weight), want, pop, widen)
	if readDrive(c.Img, &Core{Population: pop, Memories: []*Memory{m}}).Weight == 0 {
		c.Warn("%s: the Poisson weight rounds to zero; raise weights.entry", c.Img.Populations[pop].Name)
	} else if got := m.Value(0, field.Of(m, field.Weight)); math.Abs(got-want) > driveTolerance*want {
		c.Warn("%s: the Poisson weight of %g pA is stored as %.4g pA", c.Img.Populations[pop].Name,
			math.Abs(drive.Weight), got*c.Chip.State.Picoamperes())
	}

	table := shape.Memory(mem.Poisson, NeuronBits, len(thresholds), shape.Integer(field.Threshold, 32))
	for i, threshold := range thresholds {
		table.Set(i, field.Of(table, field.Threshold), uint64(threshold))
	}
	return []*Memory{m, table}
}

// warnOfArithmetic names what the stored parameters of a core cannot do.
func (c *compiler) warnOfArithmetic(core *Core, cells []network.Cell) {
	m, name := core.Memory("params"), c.Img.Populations[core.Population].Name
	for i := range m.Depth {
		value := func(field string) float64 { return m.Value(i, m.Field(field)) }
		for _, field := range []string{"decay_v", "decay_ex", "decay_in"} {
			if value(field) >= 1 {
				c.Warn("%s: %s rounds to no decay; raise state.coefficient_bits", name, field)
			}
		}
		if value("reset") >= value("threshold") {
			c.Warn("%s: reset and threshold round to the same voltage; widen state.voltage", name)
		}
		cell, leak := cells[i], 1-value("decay_v")
		gap, lost := cell.VTh-cell.EL, c.roundingLoss(value("threshold"))
		if c.Chip.State.Rounding != fixedpoint.Floor && c.Chip.State.Rounding != fixedpoint.Zero && math.Abs(gap)*leak < lost {
			c.Warn("%s: below threshold the leak of one step rounds to none; widen state.voltage or round stochastically", name)
		}
		if excess := float64(cell.Ie*cell.TauM/cell.Cm) - gap; excess > 0 && excess*leak < lost {
			c.Warn("%s: rounding stalls the voltage, so the constant current cannot reach the threshold; widen state.voltage", name)
		}
	}
}

// roundingLoss returns the most that rounding takes from a voltage near v in
// every step.
func (c *compiler) roundingLoss(v float64) float64 {
	format := c.Img.Datapath.Voltage
	step := format.Step()
	if format.IsFloat() {
		below, _ := format.Quantize(math.Nextafter(math.Abs(v), 0), fixedpoint.Mode{Rounding: fixedpoint.Floor}, 0)
		step = math.Abs(v) - below
	}
	switch c.Chip.State.Rounding {
	case fixedpoint.Stochastic:
		return 0
	case fixedpoint.Nearest, fixedpoint.Even:
		return step / 2
	default:
		return step
	}
}
