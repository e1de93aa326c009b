package hw

import (
	"context"
	"errors"
	"fmt"

	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/network"
)

// Estimate is [Plan] from the connection rules alone. It draws no synapse, and
// gives each memory its expected size, so it suits networks that are too large
// to build. Where Plan would return a [*FitError] for a row, a core, a chip or a
// router that is too small, Estimate adds that to the Misfits and goes on.
func Estimate(ctx context.Context, net *network.Network, chip *Chip) (*Image, error) {
	for _, p := range net.Projections {
		if p.Rule == network.Listed {
			return nil, fmt.Errorf("%s lists its synapses, and an estimate needs connection rules", net.Name)
		}
	}
	inst, err := net.Instance(0)
	if err != nil {
		return nil, err
	}
	c, err := newCompiler(&mapping.Job{Inst: inst, Threads: 1, Estimating: true}, *chip)
	if err != nil {
		return nil, err
	}
	tooSmall := false
	tolerate := func(stage func() error) func() error {
		return func() error {
			err := stage()
			if misfit := (*FitError)(nil); errors.As(err, &misfit) {
				c.Misfit(*misfit)
				tooSmall, err = true, nil
			}
			return err
		}
	}
	expect := func() error { return c.mapper.Estimate(ctx) }
	shape := func() error { return c.shape(ctx) }
	route := func() error {
		if tooSmall { // routing is slow on a huge torus, and pointless now
			return nil
		}
		return c.route()
	}
	for _, stage := range []func() error{tolerate(expect), shape, tolerate(c.place), tolerate(route)} {
		if err := errors.Join(ctx.Err(), stage()); err != nil {
			return nil, err
		}
	}
	for i, class := range c.Weights.Classes {
		if c.Weights.MayClip(i) && (class.Table != nil || c.Img.Datapath.Coding == Direct) {
			c.Misfit(c.Weights.Misfit(i / 2))
		}
	}
	return c.finish(), nil
}
