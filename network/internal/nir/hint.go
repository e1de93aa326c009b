package nir

import (
	"math"
	"slices"
	"strconv"

	"github.com/spikefit/spikefit/internal/enum"
	"github.com/spikefit/spikefit/internal/exact"
)

// A Reset is the rule for v after a spike. The file does not store it.
type Reset uint8

// The rules.
const (
	UnknownReset Reset = iota
	Zero               // v = v_reset, as NIR defines it
	Subtract           // v -= v_threshold
	SubtractLate       // v -= v_threshold in the next step, after the update and before the comparison
)

// String returns the name by which users give the rule.
func (r Reset) String() string {
	return enum.Name(r, []string{"unknown", "zero", "subtract", "subtract-late"})
}

// A Hint is what a graph's parameters suggest about the settings that the file lacks.
// It is for putting to the user, and never a reason not to ask.
type Hint struct {
	Exporter string  // the likely one, or ""
	DT       float64 // in seconds, or 0 if nothing suggests one
	Reset    Reset   // the exporter's default
	Why      string  // the evidence, and what else it could mean
}

// A neuron has the parameters that betray a step. tau is 0 if it has no leak.
type neuron struct{ r, tau float64 }

// Hint recognises an exporter by the way in which it scales r and tau for its step.
func (g *Graph) Hint() Hint {
	neurons, shortest := g.neurons()
	leaky := !math.IsInf(shortest, 1)
	plain, rock := common(neurons, neuron.plainStep), common(neurons, neuron.rockpoolStep)
	unscaled := common(neurons, func(n neuron) float64 { return n.r }) == 1
	switch {
	case neurons == nil:
		return Hint{Why: "the graph has no neurons with a voltage"}
	case unscaled && !leaky:
		return Hint{"Sinabs", 1, Subtract, "r is 1 and nothing leaks; Norse writes the same, but resets to zero"}
	case unscaled && shortest >= 1:
		return Hint{"Sinabs", 1, Subtract, "r is 1, and tau seems to be in steps"}
	case unscaled && shortest < 1e-4:
		return Hint{"Norse", 0, Zero, "r is 1 and tau is below 0.1 ms; Norse 1.1.0 multiplies tau by dt, so export with dt=1.0 and give the cells' own step"}
	case unscaled:
		return Hint{"Norse", 1e-3, Zero, "r is 1, which says nothing about the step; Norse's default is 1 ms, and SpikingJelly's 0.1 ms"}
	case plain > 0 && !leaky:
		return Hint{"SpikingJelly", plain, Zero, "1/r is the same for all neurons"}
	case plain == 1e-4:
		return Hint{"snnTorch", plain, SubtractLate, `tau/r is 0.1 ms for all neurons; the rule is zero if they were trained with reset_mechanism="zero"`}
	case rock > 0 && (plain == 0 || rounded(rock, 2) == rock && rounded(plain, 2) != plain):
		return Hint{"Rockpool", rock, Subtract, "r is tau exp(-dt/tau) / dt for all neurons"}
	case plain > 0 && plain <= shortest:
		return Hint{DT: plain, Why: "tau/r is the same for all neurons"}
	case leaky && shortest >= 1:
		return Hint{DT: 1, Why: "tau seems to be in steps"}
	}
	return Hint{Why: "r and tau follow the rule of no exporter that spikefit knows"}
}

// neurons returns those of all layers, with runs of equal ones as one, and the shortest
// time constant of a voltage.
func (g *Graph) neurons() (neurons []neuron, shortest float64) {
	shortest = math.Inf(1)
	for _, n := range g.Nodes {
		taus := slices.Concat(n.Params[Tau], n.Params[TauMem]) // a node has one at most
		for i, r := range n.Params[R] {
			next := neuron{r: r}
			if len(taus) > 0 {
				next.tau, shortest = taus[i], min(shortest, taus[i])
			}
			if len(neurons) == 0 || neurons[len(neurons)-1] != next {
				neurons = append(neurons, next)
			}
		}
	}
	return neurons, shortest
}

// plainStep returns the step at which an input of 1 adds 1 to v.
func (n neuron) plainStep() float64 {
	if n.tau == 0 {
		return 1 / n.r
	}
	return n.tau / n.r
}

// rockpoolStep solves r = tau exp(-dt/tau) / dt for dt, if that is below tau.
func (n neuron) rockpoolStep() float64 {
	if n.tau == 0 || n.r < 1/math.E {
		return 0
	}
	x := 0.0 // dt/tau, by Newton's method on x - exp(-x)/r
	for range 8 {
		y := exact.Exp(-x) / n.r
		x -= (x - y) / (1 + y)
	}
	return x * n.tau
}

// common returns the positive value that all neurons share to five digits, or else 0.
func common(neurons []neuron, value func(neuron) float64) float64 {
	if neurons == nil {
		return 0
	}
	first := value(neurons[0])
	differs := func(n neuron) bool { return !(math.Abs(value(n)/first-1) < 1e-5) }
	if first <= 0 || slices.ContainsFunc(neurons, differs) {
		return 0
	}
	return rounded(first, 5)
}

func rounded(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // it reads all that FormatFloat writes
	return x
}
