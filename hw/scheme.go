package hw

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/internal/sim/lif"
	"github.com/spikefit/spikefit/network"
)

const coefficientKey = "state.coefficient_bits"

// floatCoefficients returns the format of all coefficients when a state
// variable is a float: float64 beside a float64, and float32 otherwise.
func floatCoefficients(path *Datapath) (fixedpoint.Format, bool) {
	kind := fixedpoint.Float32
	if path.Voltage.Kind == fixedpoint.Float64 || path.Current.Kind == fixedpoint.Float64 {
		kind = fixedpoint.Float64
	}
	return fixedpoint.Format{Kind: kind}, path.Voltage.IsFloat() || path.Current.IsFloat()
}

// exactParameters returns the golden model's propagators. In fixed point the
// gains are as precise as the decay factors, and the bias keeps all the bits
// that the update works with.
func (c *compiler) exactParameters(cells []network.Cell) []parameter {
	pA, unit := c.Chip.State.Picoamperes(), "mV/"+c.Chip.State.CurrentUnit
	gainEx := func(cell network.Cell) float64 { return lif.Propagate(c.Net, cell).GainEx * pA }
	gainIn := func(cell network.Cell) float64 { return lif.Propagate(c.Net, cell).GainIn * pA }
	drive := func(cell network.Cell) float64 { return lif.Propagate(c.Net, cell).Drive }

	decay, isFloat := floatCoefficients(&c.Img.Datapath)
	gain, bias := decay, decay
	if !isFloat {
		bits := c.Chip.State.CoefficientBits
		decay = number.Unsigned(bits+1, bits)
		gain = fixedpoint.Fit(bits, false, largestOf(cells, gainEx, gainIn))
		bias = holding(largestOf(cells, drive), c.Img.Datapath.Voltage.Frac+bits)
	}
	return []parameter{
		{quantity("decay_v", decay, ""), coefficientKey, func(cell network.Cell) float64 { return lif.Propagate(c.Net, cell).Keep }},
		{quantity("decay_ex", decay, ""), coefficientKey, func(cell network.Cell) float64 { return lif.Propagate(c.Net, cell).DecayEx }},
		{quantity("decay_in", decay, ""), coefficientKey, func(cell network.Cell) float64 { return lif.Propagate(c.Net, cell).DecayIn }},
		{quantity("gain_ex", gain, unit), coefficientKey, gainEx},
		{quantity("gain_in", gain, unit), coefficientKey, gainIn},
		{quantity("bias", bias, "mV"), "state.voltage", drive},
	}
}

// holding returns the narrowest signed format that holds largest with frac
// fraction bits, or with as many as 64 bits leave.
func holding(largest float64, frac int) fixedpoint.Format {
	f := fixedpoint.Format{Kind: fixedpoint.Fixed, Signed: true, Int: 1 - frac, Frac: frac}
	if largest > 0 {
		f.Int = max(f.Int, number.Widened(f, largest).Int)
		f.Frac = min(frac, 63-f.Int)
	}
	return f
}

// heldParameters returns the constants of sPyNNaker's IF_curr_exp: in fixed
// point, 32-bit membrane factors and u0.32 synapse factors.
func (c *compiler) heldParameters() []parameter {
	path, state := &c.Img.Datapath, c.Chip.State
	membrane, isFloat := floatCoefficients(path)
	synapse, offset := membrane, membrane
	if !isFloat {
		membrane = fixedpoint.Format{Kind: fixedpoint.Fixed, Signed: true, Int: 31 - state.CoefficientBits, Frac: state.CoefficientBits}
		synapse, offset = number.Unsigned(32, 32), path.Current
		offset.Signed = true
	}

	// ratio divides as the chip's software does: on the core, both numbers and
	// the result have only the fraction bits of a coefficient.
	ratio := func(a, b float64) float64 { return a / b }
	if state.Constants == CoreConstants {
		one := math.Ldexp(1, state.CoefficientBits)
		ratio = func(a, b float64) float64 { return math.Floor(math.Round(a*one)*one/max(1, math.Round(b*one))) / one }
	}
	decay := func(tau float64) float64 { return exact.Exp(-ratio(c.Net.Step, tau)) }
	keep := func(cell network.Cell) float64 {
		if state.Constants == CoreConstants {
			truncated, _ := membrane.Quantize(decay(cell.TauM), fixedpoint.Mode{Rounding: fixedpoint.Floor}, 0)
			return truncated
		}
		return decay(cell.TauM)
	}
	// gain makes one spike deliver the charge weight times tau.
	gain := func(tau float64) float64 { return ratio(tau, c.Net.Step) * (1 - decay(tau)) }
	pA := state.Picoamperes()
	return []parameter{
		{quantity("decay_v", membrane, ""), coefficientKey, keep},
		{quantity("decay_ex", synapse, ""), "", func(cell network.Cell) float64 { return decay(cell.TauSynEx) }},
		{quantity("decay_in", synapse, ""), "", func(cell network.Cell) float64 { return decay(cell.TauSynIn) }},
		{quantity("gain_ex", synapse, ""), coefficientKey, func(cell network.Cell) float64 { return gain(cell.TauSynEx) }},
		{quantity("gain_in", synapse, ""), coefficientKey, func(cell network.Cell) float64 { return gain(cell.TauSynIn) }},
		{quantity("resistance", membrane, "mV/"+state.CurrentUnit), coefficientKey, func(cell network.Cell) float64 { return ratio(cell.TauM, cell.Cm/pA) }},
		{quantity("offset", offset, state.CurrentUnit), "state.current", func(cell network.Cell) float64 { return cell.Ie / pA }},
		{quantity("rest", path.Voltage, "mV"), "state.voltage", func(cell network.Cell) float64 { return cell.EL }},
	}
}
