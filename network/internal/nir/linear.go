package nir

import (
	"fmt"
	"maps"
	"math"
	"slices"
)

// maxDelay is the most steps that a Delay node may take.
const maxDelay = 1 << 16

// A stage is what a linear node does to the values that it holds back for the same
// number of steps. Only a Delay has more than one.
type stage struct {
	delay   int
	weights *Matrix // nil leaves the values as they are
}

// stages returns the effect of a linear node, but for its bias.
func (a *algebra) stages(n *Node, dt float64) ([]stage, error) {
	var m *Matrix
	var err error
	switch n.Type {
	case Delay:
		return a.delayStages(n.Params[Lag], dt)
	case Linear, Affine:
		m, err = a.dense(n.weight, n.in.Size())
	case Scale:
		m, err = a.diagonal(n.Shape.Size(), func(i int) float64 { return n.Params[Factor][i] })
	case Conv1d, Conv2d:
		m, err = a.unrolled(n, func(i int) float64 { return n.weight[i] })
	case SumPool2d:
		m, err = a.unrolled(n, func(int) float64 { return 1 })
	case AvgPool2d:
		m, err = a.unrolled(n, func(int) float64 { return 1 / n.window.fanIn() })
	}
	return []stage{{weights: m}}, err
}

func (a *algebra) dense(weights []float64, sources int) (*Matrix, error) {
	return a.build(len(weights)/sources, sources, float64(len(weights)), func(m *Matrix, target int) {
		for source, w := range weights[target*sources:][:sources] {
			m.put(source, w)
		}
	})
}

// unrolled gives each output of a window its own copy of the weights.
func (a *algebra) unrolled(n *Node, weight func(index int) float64) (*Matrix, error) {
	targets := n.Shape.Size()
	return a.build(targets, n.in.Size(), float64(targets)*n.window.fanIn(), func(m *Matrix, target int) {
		n.window.taps(target, func(source, index int) { m.put(source, weight(index)) })
	})
}

func (a *algebra) delayStages(seconds []float64, dt float64) ([]stage, error) {
	counts := map[int]int{}
	for i, s := range seconds {
		steps := math.Round(s / dt)
		if steps > maxDelay {
			return nil, fmt.Errorf("delay[%d] is %.6g s, which is more than %d steps of %.6g s; check the step", i, s, maxDelay, dt)
		}
		if math.Abs(s/dt-steps) > slack*max(1, steps) {
			return nil, fmt.Errorf("delay[%d] is %.6g s, which is %.6g steps of %.6g s; check the step, or round the delays to whole steps", i, s, s/dt, dt)
		}
		counts[int(steps)]++
	}
	var stages []stage
	for _, delay := range slices.Sorted(maps.Keys(counts)) {
		mask, err := a.build(len(seconds), len(seconds), float64(counts[delay]), func(m *Matrix, i int) {
			if int(math.Round(seconds[i]/dt)) == delay {
				m.put(i, 1)
			}
		})
		if err != nil {
			return nil, err
		}
		stages = append(stages, stage{delay, mask})
	}
	return stages, nil
}

// biasColumn returns the bias of each of a node's values.
func (n *Node) biasColumn() []float64 {
	return broadcast(n.bias, Shape{len(n.bias), 1}, Shape{len(n.bias), n.Shape.Size() / len(n.bias)})
}
