package hw

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/network"
)

// An inflow is what the description says of one kind of input to a neuron:
// the synapses of one sign in a projection, or the Poisson drive. Binary points
// are placed by it.
type inflow struct {
	from           int     // the source population, or -1 for the drive
	fanIn, mostIn  float64 // synapses onto a neuron: the mean, and the likely maximum
	mean, variance float64 // of the weights' magnitudes
	largest        float64 // the likely maximum of those
	delaysSpread   bool
}

// inflows returns the inputs of a population, by sign.
func inflows(net *network.Network, pop int) (in [2][]inflow) {
	if drive := net.Populations[pop].Poisson; drive.Rate > 0 && drive.Weight != 0 {
		w := math.Abs(drive.Weight)
		in[weights.SignOf(drive.Weight)] = []inflow{{from: -1, fanIn: 1, mostIn: 1, mean: w, largest: w}}
	}
	for i := range net.Projections {
		p := &net.Projections[i]
		for sign := range in {
			if p.To != pop {
				break
			}
			describe := drawnInflow
			if p.Rule == network.Listed {
				describe = listedInflow
			}
			if flow := describe(net, p, sign); flow.fanIn > 0 {
				in[sign] = append(in[sign], flow)
			}
		}
	}
	return in
}

func listedInflow(net *network.Network, p *network.Projection, sign int) inflow {
	magnitudes := weights.ListedMagnitudes(p, sign)
	if len(magnitudes) == 0 {
		return inflow{}
	}
	fanIn := make([]int32, net.Populations[p.To].Size)
	flow := inflow{from: p.From, fanIn: float64(len(magnitudes)) / float64(len(fanIn)), largest: slices.Max(magnitudes)}
	for _, synapse := range p.List {
		if weights.SignOf(synapse.Weight) == sign {
			fanIn[synapse.Target]++
			flow.delaysSpread = flow.delaysSpread || synapse.Delay != p.List[0].Delay
		}
	}
	flow.mostIn = float64(slices.Max(fanIn))
	flow.mean, flow.variance = stat.PopMeanVariance(magnitudes, nil)
	return flow
}

// The chances with which a likely maximum may be exceeded are sPyNNaker's, so
// that the load scale agrees with it.
const (
	chanceOfMore      = 1e-2
	chanceOfMorePairs = 1e-4
	chanceOfBurst     = 1e-3
)

func drawnInflow(net *network.Network, p *network.Projection, sign int) inflow {
	mean, std := weights.Moments(p.Weight)
	if weights.SignOf(mean) != sign {
		return inflow{}
	}
	_, delayStd := weights.Moments(p.Delay)
	sources, targets := float64(net.Populations[p.From].Size), float64(net.Populations[p.To].Size)
	flow := inflow{from: p.From, mean: math.Abs(mean), variance: std * std, delaysSpread: delayStd > 0}
	draws := float64(p.Count)
	switch p.Rule {
	case network.FixedIndegree:
		flow.fanIn, flow.mostIn, draws = draws, draws, draws*targets
	case network.FixedTotal:
		flow.fanIn, flow.mostIn = draws/targets, likelyMost(draws, 1/targets, chanceOfMore/draws)
	default:
		pairs := sources * targets
		flow.fanIn, flow.mostIn = sources*p.Probability, likelyMost(sources, p.Probability, chanceOfMorePairs/pairs)
		draws = pairs * p.Probability
	}
	flow.largest = weights.LikelyLargest(p.Weight, chanceOfMore/max(draws, 1))
	return flow
}

// likelyMost returns the number of successes in n trials that is exceeded with
// at most a given chance.
func likelyMost(n, p, chance float64) float64 {
	if p <= 0 || p >= 1 {
		return n * p
	}
	return float64(sort.Search(int(n), func(k int) bool {
		return mathext.RegIncBeta(float64(k+1), n-float64(k), p) <= chance
	}))
}

// likelyBurst returns the count that a Poisson draw seldom exceeds.
func likelyBurst(lambda float64) float64 {
	return float64(sort.Search(math.MaxInt32, func(k int) bool {
		return mathext.GammaIncReg(float64(k+1), lambda) <= chanceOfBurst
	}))
}

// loadShift returns the least shift for which 2^shift exceeds the input, in the
// unit of currents, that one ring slot should be ready for. That is the mean
// input of a step and ring.sigma deviations, when delays spread arrivals out,
// and otherwise all inputs at once.
func loadShift(net *network.Network, chip *view.Chip, pop int, flows []inflow) int {
	var n, sum, squares, rate, worst, largest float64
	spread, seconds := false, net.Step/1000
	for _, f := range flows {
		hz, burst := chip.Ring.Rate, max(1, chip.Ring.Rate*seconds)
		if f.from < 0 {
			hz = net.Populations[pop].Poisson.Rate
			burst = likelyBurst(hz*seconds) + 1
		}
		n += f.mostIn
		sum += f.mostIn * f.mean
		squares += f.mostIn * (f.variance + f.mean*f.mean)
		rate += f.mostIn * hz
		worst += f.mostIn * f.largest * burst
		largest, spread = max(largest, f.largest), spread || f.delaysSpread && f.mostIn > 1
	}
	if spread && n > 0 {
		spikes := rate * seconds
		worst = min(worst, spikes*sum/n+chip.Ring.Sigma*math.Sqrt(spikes*squares/n))
	}
	_, shift := math.Frexp(max(worst, largest) / chip.State.Picoamperes())
	return max(shift, 0)
}

// weightShift returns the least shift for which 2^shift exceeds every likely
// weight, in the unit of currents.
func weightShift(chip *view.Chip, flows []inflow) int {
	var largest float64
	for _, f := range flows {
		largest = max(largest, f.largest)
	}
	if largest == 0 {
		return 0
	}
	_, shift := math.Frexp(largest / chip.State.Picoamperes())
	return shift
}

// assumedRate is the firing rate, in Hz, of a population that states none.
const assumedRate = 30

// largestCurrent returns the current in pA that a bare width has to reach:
// twice the mean, six deviations and one large weight, over all populations.
func largestCurrent(net *network.Network) float64 {
	var largest float64
	for pop, p := range net.Populations {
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
		if p.Source {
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
		if p.Source {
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

// placeState returns the formats of voltages and currents for a network. The
// held scheme also keeps in them the total current, and the voltage that this
// would lead to.
func placeState(net *network.Network, s StateSpec) (voltage, current Number) {
	voltage, current = s.Voltage, s.Current
	if voltage.Bare == 0 && current.Bare == 0 {
		return voltage, current
	}
	mV, pA := largestVoltage(net, s.Scheme == ExactScheme), largestCurrent(net)
	if s.Scheme == HeldScheme {
		offset, resistance := largestOffsetAndResistance(net)
		pA += offset
		mV += float64(pA * resistance)
	}
	if voltage.Bare > 0 {
		voltage = Number{Format: number.Place(voltage, true, mV)}
	}
	if current.Bare > 0 {
		current = Number{Format: number.Place(current, false, pA/s.Picoamperes())}
	}
	return voltage, current
}
