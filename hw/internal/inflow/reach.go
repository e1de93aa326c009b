package inflow

import (
	"math"

	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/network"
)

// Reach returns the voltage in mV and the current in pA that a bare width has to
// reach for neurons of the default model. The held scheme counts voltages from 0, and
// also keeps the total current and the voltage that this would lead to.
func Reach(net *network.Network, held bool) (mV, pA float64) {
	mV, pA = largestVoltage(net, !held), largestCurrent(net)
	if held {
		offset, resistance := largestOffsetAndResistance(net)
		pA += offset
		mV += float64(pA * resistance)
	}
	return mV, pA
}

// InitialVoltages returns columns of initial potentials, between which those of a
// population lie for any seed.
func InitialVoltages(p *network.Population) [][]float64 {
	mean, std := weights.Moments(p.V0)
	var columns [][]float64
	for _, drawn := range []float64{mean - 5*std, mean + 5*std} {
		column := p.ListedVoltages()
		for i, v0 := range column {
			if math.IsNaN(v0) {
				column[i] = drawn
			}
		}
		columns = append(columns, column)
	}
	return columns
}

// assumedRate is the firing rate, in Hz, of a population that states none.
const assumedRate = 30

// largestCurrent returns the current in pA that a bare width has to reach:
// twice the mean, six deviations and one large weight, over all populations.
func largestCurrent(net *network.Network) float64 {
	var largest float64
	for pop, p := range net.Populations {
		if p.Model != nil {
			continue
		}
		taus := [2]float64{p.Neuron.TauSynEx, p.Neuron.TauSynIn}
		for _, cell := range p.Cells {
			taus = [2]float64{max(taus[0], cell.TauSynEx), max(taus[1], cell.TauSynIn)}
		}
		for sign, flows := range inflows(net, pop) {
			var mean, variance, weight float64
			seconds := (taus[sign] + net.Step) / 1000
			for _, f := range flows {
				spikes := f.fanIn * f.rate(net, pop) * seconds
				mean += spikes * f.mean
				variance += spikes * (f.variance + f.mean*f.mean) / 2
				weight = max(weight, f.largest)
			}
			largest = max(largest, 2*mean+6*math.Sqrt(variance)+weight)
		}
	}
	return largest
}

// rate returns the expected rate in Hz of one synapse onto pop.
func (f inflow) rate(net *network.Network, pop int) float64 {
	if f.from < 0 {
		return net.Populations[pop].Poisson.Rate
	}
	source := &net.Populations[f.from]
	if source.Rate > 0 {
		return source.Rate
	}
	end := net.Step
	for _, spike := range source.Spikes {
		end = max(end, spike.Time)
	}
	return max(assumedRate, float64(len(source.Spikes))/float64(source.Size)/end*1000)
}

// largestVoltage returns the magnitude in mV that a bare width has to reach:
// every initial and reset potential, and twice the distance from rest to
// threshold on either side of rest.
func largestVoltage(net *network.Network, fromRest bool) float64 {
	var largest float64
	for _, p := range net.Populations {
		if p.Source || p.Model != nil {
			continue
		}
		for _, cell := range describedCells(p) {
			origin, swing := 0.0, 2*max(math.Abs(cell.VTh-cell.EL), cell.VTh-cell.VReset)
			if fromRest {
				origin = cell.EL
			}
			v0, std := cell.V0, 0.0
			if math.IsNaN(v0) {
				v0, std = weights.Moments(p.V0)
			}
			largest = max(largest, math.Abs(cell.EL-origin)+swing, math.Abs(cell.VReset-origin), math.Abs(v0-origin)+5*std)
		}
	}
	return largest
}

// largestOffsetAndResistance returns the largest constant current in pA, and the
// largest membrane resistance in mV/pA.
func largestOffsetAndResistance(net *network.Network) (offset, resistance float64) {
	for _, p := range net.Populations {
		if p.Source || p.Model != nil {
			continue
		}
		for _, cell := range describedCells(p) {
			offset, resistance = max(offset, math.Abs(cell.Ie)), max(resistance, cell.TauM/cell.Cm)
		}
	}
	return offset, resistance
}

// describedCells returns a population's neurons, or one that stands for all.
func describedCells(p network.Population) []network.Cell {
	if p.Cells == nil {
		return []network.Cell{{Neuron: p.Neuron, V0: math.NaN(), Ie: p.Ie}}
	}
	return p.Cells
}
