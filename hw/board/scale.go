package board

import (
	"context"
	"errors"
	"fmt"
	"sort"
	"strconv"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
)

// The scales that are tried have two digits, and run from 0.0001 to 99.
const (
	scalesPerDecade = 90
	scales          = 6 * scalesPerDecade
)

func scaleAt(i int) float64 {
	// Parsing gives the very number that the same digits give on a command line.
	scale, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", 10+i%scalesPerDecade, i/scalesPerDecade-5), 64)
	return scale
}

// LargestScale returns a scale of two digits at which the network, drawn with
// seed, fits the chip and the board's on-chip RAM, while the next larger does
// not. It returns 0 if no scale fits, and an error if net cannot be scaled.
func (b *Board) LargestScale(ctx context.Context, net *network.Network, chip *hw.Chip, seed uint64, threads int) (float64, error) {
	if _, err := net.Scaled(2); err != nil {
		return 0, err
	}
	estimate := func(n *network.Network) (*hw.Image, error) { return hw.Estimate(ctx, n, chip) }
	plan := func(n *network.Network) (*hw.Image, error) {
		inst, err := n.Instance(seed)
		if err != nil {
			return nil, err
		}
		return hw.Plan(ctx, inst, chip, hw.Options{Threads: threads})
	}
	var failure error
	// tooLarge is false for a scale so small that the network's rules break down.
	tooLarge := func(i int, build func(*network.Network) (*hw.Image, error)) bool {
		scaled, err := net.Scaled(scaleAt(i))
		if err != nil || failure != nil {
			return scaleAt(i) > 1
		}
		img, err := build(scaled)
		if err != nil {
			if !errors.As(err, new(*hw.FitError)) {
				failure = err
			}
			return true
		}
		p, err := b.Place(img)
		failure = err
		return err != nil || !p.OnChip || len(img.Misfits) > 0
	}

	// The estimate finds the neighbourhood, and exact counts settle it.
	i := sort.Search(scales, func(i int) bool { return tooLarge(i, estimate) }) - 1
	for i+1 < scales && failure == nil && !tooLarge(i+1, plan) {
		i++
	}
	for i >= 0 && tooLarge(i, plan) && failure == nil {
		i--
	}
	if failure != nil || i < 0 {
		return 0, failure
	}
	if _, err := net.Scaled(scaleAt(i)); err != nil {
		return 0, nil //nolint:nilerr // whatever can be scaled is too large
	}
	return scaleAt(i), nil
}
