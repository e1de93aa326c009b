package neurons

import (
	"slices"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/internal/sim/cells"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// IsUnrounded reports whether a chip's neurons neither round nor saturate nor
// have noise, so that they compute as the golden model's do.
func IsUnrounded(img *hw.Image, updates []*datapath.Update) bool {
	return img.Chip.Mismatch.Noise == 0 && !slices.ContainsFunc(updates, func(u *datapath.Update) bool { return !u.RoundsNothing() || u.RingBits > 0 })
}

// AreStraight is [cells.Straight] for a chip's cores. The tuned kernel also wants
// neurons that start without current and ready to fire.
func AreStraight(updates []*datapath.Update) bool {
	return !slices.ContainsFunc(updates, func(u *datapath.Update) bool {
		for k := program.Voltage + 1; u.Program.Kernel == program.Exact && k < len(u.State.Fields); k++ {
			if slices.Max(column(u.State, k, (*hw.Memory).Get)) > 0 {
				return true
			}
		}
		return !cells.Straight(u.Program)
	})
}

type unrounded struct {
	*cells.Block
	straight bool
}

// NewUnrounded returns the neurons of cores for which [IsUnrounded] holds, with their accumulators.
func NewUnrounded(img *hw.Image, cores []*Core, straight bool) (Set, []float64, error) {
	groups := make([]cells.Group, len(cores))
	for i, c := range cores {
		drive, g := img.Drive(c.Core), &groups[i]
		if drive.Inhibitory {
			drive.Weight = 0 - drive.Weight
		}
		*g = cells.Group{
			First: c.ID, Size: c.Neurons, Program: c.Update.Program,
			Drive: cells.Drive{Key: drive.Key, Offset: uint32(c.First), Table: drive.Thresholds, Weight: drive.Weight},
		}
		for k := range g.Program.Constants {
			g.Constants = append(g.Constants, tape.Compact(column(c.Update.Params, k, (*hw.Memory).Value)))
		}
		for k := range g.Program.State {
			g.Initial = append(g.Initial, column(c.Update.State, k, (*hw.Memory).Value))
		}
	}
	block, err := cells.New(groups, straight)
	if err != nil {
		return nil, nil, err
	}
	return &unrounded{block, straight}, block.Sums(), nil
}

func (s *unrounded) Straight() bool { return s.straight }

func (s *unrounded) Targets(id uint32) [2]cells.Target {
	targets := s.Block.Targets(id)
	targets[1] ^= cells.Negated // the block takes weights with their signs
	return targets
}

func (s *unrounded) State(c *Core, id uint32) []uint64 {
	return encode(c.Update, s.Block.State(nil, id))
}

func (s *unrounded) AddClips([]Clips) {}
