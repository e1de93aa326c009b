package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/board"
	"github.com/spikefit/spikefit/network"
)

// mostCounted is the number of synapses above which size estimates, because
// drawing them would take minutes.
const mostCounted = 2e9

// Up to mostStored synapses and mostStoredBits, size stores the weights too, to see
// what becomes of each.
const (
	mostStored     = 2e7
	mostStoredBits = 1 << 31
)

// sizeResult is the output of size.
type sizeResult struct {
	Version int      `json:"version"`
	Network string   `json:"network"`
	Scale   float64  `json:"scale"`
	Seed    uint64   `json:"seed"`
	Chip    *hw.Chip `json:"chip"`

	Fits          bool          `json:"fits"`
	LostSynapses  int64         `json:"lost_synapses"` // without which it fits
	ZeroedWeights int64         `json:"zeroed_weights"`
	Misfits       []hw.FitError `json:"misfits,omitempty"`
	Estimated     bool          `json:"estimated"`

	// The rest is absent if a misfit leaves nothing to count.
	*hw.Budget
	RegenerableBits int64          `json:"regenerable_bits"`
	Advice          *sizeAdvice    `json:"advice,omitempty"`
	Bandwidth       *sizeBandwidth `json:"bandwidth,omitempty"`
	Board           *sizeBoard     `json:"board,omitempty"`
	PerCore         []sizeCore     `json:"per_core,omitempty"`
	Warnings        []string       `json:"warnings,omitempty"`

	stored     bool // every weight was looked at
	sameDelays bool
}

type sizeBandwidth struct {
	hw.Bandwidth
	Rates []float64 `json:"rates_hz"` // of each population

	origin string // of the rates, in words
}

type sizeBoard struct {
	*board.Placement
	// LargestScale is 0 if none fits, and nil if the network cannot be scaled.
	LargestScale *float64 `json:"largest_scale"`
}

type sizeCore struct {
	Role       hw.Role `json:"role"`
	Population string  `json:"population"`
	Neurons    int     `json:"neurons"`
	Bits       hw.Bits `json:"bits"`
}

type sizeFlags struct {
	designFlags
	board, rate, rates string
	estimate, perCore  bool
}

func newSizeCommand(a *app) *cobra.Command {
	var f sizeFlags
	cmd := &cobra.Command{
		Use:   "size NETWORK",
		Short: "Count the memory that a network takes on a chip",
		Long: `Count the memory that a network takes on a chip, without simulating.

The count is that of the memories which "spikefit export" writes. A network too large to build gets
an estimate from its rules. The exit code is 1 if the network does not fit the chip, or the on-chip
RAM of the board.`,
		Example: `  spikefit size microcircuit --chip fpga
  spikefit size microcircuit --scale 0.02 --board kv260
  spikefit size network.yaml --chip spinnaker1 --rates spikefit-out/run/run.json`,
		Args: arguments("NETWORK"),
		RunE: func(cmd *cobra.Command, args []string) error {
			r, err := f.size(cmd.Context(), a, args[0])
			if err != nil {
				return err
			}
			a.warnBriefly(r.Warnings, "the output of --json")
			if err := a.result(r, r.printer(f.perCore)); err != nil || r.Fits {
				return err
			}
			return exitStatus(exitFail)
		},
	}
	f.add(cmd, "fpga")
	flags := cmd.Flags()
	flags.StringVar(&f.board, "board", "", "place the memories on an FPGA `BOARD`: a built-in name or a file")
	flags.StringVar(&f.rate, "rate", "", "work out the bandwidth for one firing `RATE`, such as 5Hz (default: the network's rates)")
	flags.StringVar(&f.rates, "rates", "", "work it out for the rates measured in a run.json `FILE`")
	flags.BoolVar(&f.estimate, "estimate", false, "estimate from the connection rules, without drawing synapses")
	flags.BoolVar(&f.perCore, "per-core", false, "list every core")
	cmd.MarkFlagsMutuallyExclusive("rate", "rates")
	must(cmd.RegisterFlagCompletionFunc("board", namesOrFiles(board.Builtins())))
	return cmd
}

func (f *sizeFlags) size(ctx context.Context, a *app, name string) (*sizeResult, error) {
	if f.chip == "" {
		return nil, errors.New("--chip is empty; name a preset or a file")
	}
	d, err := f.load(ctx, a, name)
	if err != nil {
		return nil, err
	}
	var target *board.Board
	if f.board != "" {
		if target, err = board.Load(f.board); err != nil {
			return nil, err
		}
	}
	traffic, err := f.readRates(d.net)
	if err != nil {
		return nil, err
	}
	r := &sizeResult{Version: 1, Network: name, Scale: f.scale, Seed: f.seed, Chip: d.chip}
	img, err := f.plan(ctx, a, d, r)
	if img == nil {
		return r, err
	}
	r.count(img, d.net)
	r.Advice, r.sameDelays = f.advise(ctx, a, d, r.Bits), sameDelays(d.net)
	if r.Bandwidth = traffic; traffic != nil {
		if traffic.Bandwidth, err = img.Bandwidth(d.net, traffic.Rates); err != nil {
			return nil, err
		}
	}
	if target != nil {
		err = r.place(ctx, a, target, img)
	}
	return r, cmp.Or(err, ctx.Err())
}

// plan returns the shapes of the memories, estimated if they cannot be counted.
// It returns no Image and no error after a misfit that leaves nothing to count.
func (f *sizeFlags) plan(ctx context.Context, a *app, d *design, r *sizeResult) (*hw.Image, error) {
	if r.Estimated = f.estimate || d.net.ExpectedSynapses() > mostCounted; r.Estimated {
		img, err := hw.Estimate(ctx, d.net, d.chip)
		if r.noteMisfit(err) {
			return nil, nil
		}
		return img, err
	}
	inst, err := d.net.Instance(f.seed)
	if err != nil {
		return nil, err
	}
	p := a.progress()
	img, err := hw.Plan(ctx, inst, d.chip, hw.Options{Threads: a.threads, Progress: func(done float64) { p.update("counting synapses", done) }})
	if r.stored = err == nil && img.Synapses <= mostStored && img.Budget().Bits[hw.TotalBits] <= mostStoredBits; r.stored {
		img, err = hw.Compile(ctx, inst, d.chip, hw.Options{Threads: a.threads})
	}
	p.done()
	if err == nil {
		return img, nil
	}
	misfit := r.noteMisfit(err)
	img, failed := hw.Estimate(ctx, d.net, d.chip)
	switch {
	case failed == nil && !misfit:
		a.notef("Estimating, because %v", err)
	case failed != nil && (!misfit || ctx.Err() != nil):
		return nil, err
	}
	r.Estimated = img != nil
	return img, nil
}

// noteMisfit records err if it says that the network does not fit.
func (r *sizeResult) noteMisfit(err error) bool {
	misfit, ok := errors.AsType[*hw.FitError](err)
	if ok {
		r.Misfits = append(r.Misfits, *misfit)
	}
	return ok
}

func (r *sizeResult) count(img *hw.Image, net *network.Network) {
	for _, misfit := range img.Misfits {
		if !slices.ContainsFunc(r.Misfits, func(known hw.FitError) bool { return known.Resource == misfit.Resource }) {
			r.Misfits = append(r.Misfits, misfit)
		}
	}
	r.Fits = len(r.Misfits) == 0
	r.Budget, r.RegenerableBits, r.Warnings = img.Budget(), img.Regenerable(net), img.Warnings
	for _, loss := range img.Losses {
		r.LostSynapses += loss.LostSynapses
		r.ZeroedWeights += loss.ZeroedWeights
	}
	for _, core := range img.Cores {
		r.PerCore = append(r.PerCore, sizeCore{core.Role, img.Populations[core.Population].Name, core.Neurons, core.Bits()})
	}
}

func (r *sizeResult) place(ctx context.Context, a *app, target *board.Board, img *hw.Image) error {
	placement, err := target.Place(img)
	if err != nil {
		return err
	}
	if r.Chip.Silicon {
		a.warn(fmt.Sprintf("%s models a vendor's chip, not an FPGA design; --board only places memories of its shapes", r.Chip.Name))
	}
	r.Board, r.Fits = &sizeBoard{Placement: placement}, r.Fits && placement.OnChip
	whole, err := network.LoadContext(ctx, r.Network) // --scale counts from the network as written
	if err != nil {
		return err
	}
	scale, err := target.LargestScale(ctx, whole, r.Chip, r.Seed, a.threads)
	if err != nil {
		a.notef("No largest --scale is given: %v", err)
		return ctx.Err()
	}
	r.Board.LargestScale = &scale
	return nil
}
