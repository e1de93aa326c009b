package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/validate"
)

// maxConfirmations is far more than a harmless design could be expected to pass.
const maxConfirmations = 100

// A Finding is the result of a search. Its designs are those that the search
// had to judge: all that are smaller than the winner, the winner, and its
// neighbours.
type Finding struct {
	Result
	// Winner is nil if no design passed and was confirmed. Unless losses are allowed,
	// it is sound on every seed if any such design is.
	Winner *Candidate `json:"winner"`
	// Rejected are designs that passed, but on fresh seeds did not pass or were not sound.
	Rejected []Candidate `json:"rejected,omitempty"`
	// Neighbours are the designs one value away from the winner on one axis.
	Neighbours []Design `json:"neighbours,omitempty"`
	// Nearest is, if there is no winner, the design that ran with the least change.
	Nearest *Design `json:"nearest,omitempty"`
}

// Verdict is Pass with a winner, Inconclusive if some design might still have
// become one, and otherwise Fail.
func (f *Finding) Verdict() validate.Verdict {
	undecided := func(o Outcome) bool { return o.Verdict == validate.Inconclusive }
	switch {
	case f.Winner != nil:
		return validate.Pass
	case slices.ContainsFunc(f.Designs, func(d Design) bool { return undecided(d.Outcome) }),
		slices.ContainsFunc(f.Rejected, func(c Candidate) bool { return slices.ContainsFunc(c.Confirmations, undecided) }):
		return validate.Inconclusive
	}
	return validate.Fail
}

// A Candidate is a design that passed on the study's own seeds.
type Candidate struct {
	Design
	// Confirmations are its comparisons on fresh seeds, up to the first that
	// did not pass.
	Confirmations []Outcome `json:"confirmations"`
}

// AlwaysSound reports whether the design was sound on every seed that it ran on.
func (c *Candidate) AlwaysSound() bool {
	return c.Sound && !slices.ContainsFunc(c.Confirmations, func(o Outcome) bool { return !o.Sound })
}

// Search finds the design with the least memory that passes and is sound, and does
// so again on each of several sets of fresh seeds, whose number is confirmations.
// If there is none, it finds the smallest that passes without being sound.
//
// It judges designs from the smallest up and stops at the first such. It never
// bisects, since a design that passes can lie between two that fail.
func (s *Study) Search(ctx context.Context, confirmations int) (*Finding, error) {
	if confirmations < 0 || confirmations > maxConfirmations {
		return nil, fmt.Errorf("%d confirmations are out of range; give 0 to %d", confirmations, maxConfirmations)
	}
	l, err := s.open(confirmations)
	if err != nil {
		return nil, err
	}
	order, err := l.bySize(ctx)
	if err != nil {
		return nil, err
	}
	return l.search(ctx, order, confirmations)
}

// search looks for a sound winner, and then for any.
func (l *lab) search(ctx context.Context, order []int, confirmations int) (*Finding, error) {
	found, judged := new(Finding), order
	rank, err := l.climb(ctx, found, order, confirmations, !l.AllowLosses)
	if found.Winner != nil {
		judged = order[:rank+1]
	} else if err == nil && !l.AllowLosses {
		rank, err = l.climb(ctx, found, order, confirmations, false)
	}
	if err != nil {
		return nil, err
	}
	if found.Winner != nil {
		near := grid(l.Axes).neighbours(order[rank])
		if err := l.judge(ctx, near); err != nil {
			return nil, err
		}
		for _, j := range near {
			found.Neighbours = append(found.Neighbours, l.designs[j])
		}
		judged = slices.Concat(judged, near)
	}
	result, err := l.result(ctx, slices.Compact(slices.Sorted(slices.Values(judged))))
	if err != nil {
		return nil, err
	}
	if found.Result = *result; found.Winner == nil {
		found.Nearest = nearest(found.Designs)
	}
	return found, nil
}

// climb judges designs in order, a batch at a time, until it has a winner, whose
// rank it returns. What it finds does not depend on the batch's size, since it
// ignores the designs beyond the winner.
func (l *lab) climb(ctx context.Context, found *Finding, order []int, confirmations int, sound bool) (int, error) {
	good := func(o Outcome) bool { return o.Verdict == validate.Pass && (o.Sound || !sound) }
	found.Rejected = nil
	for _, i := range order {
		l.designs[i].Rejected = false
	}
	for rank, i := range order {
		if rank%l.batch == 0 {
			if err := l.judge(ctx, order[rank:min(rank+l.batch, len(order))]); err != nil {
				return 0, err
			}
		}
		if !good(l.designs[i].Outcome) {
			continue
		}
		outcomes, confirmed, err := l.confirm(ctx, i, confirmations, good)
		if err != nil {
			return 0, err
		}
		l.designs[i].Rejected = !confirmed
		candidate := Candidate{l.designs[i], outcomes}
		if confirmed {
			found.Winner = &candidate
			return rank, nil
		}
		found.Rejected = append(found.Rejected, candidate)
	}
	return 0, nil
}

// confirm compares a design on sets of seeds that follow the study's own, up to
// the first whose outcome is not good.
func (l *lab) confirm(ctx context.Context, design, times int, good func(Outcome) bool) (all []Outcome, confirmed bool, err error) {
	all = []Outcome{}
	for n := 1; n <= times; n++ {
		t, err := l.trial(design, l.Options.Seed+uint64(n*l.Options.Seeds))
		if err != nil {
			return nil, false, err
		}
		outcomes, err := l.outcomes(ctx, []trial{t})
		if err != nil {
			return nil, false, err
		}
		if all = append(all, outcomes[0]); !good(outcomes[0]) {
			return all, false, nil
		}
	}
	return all, true, nil
}

// nearest returns the design that came nearest to passing, or nil if none ran.
// A score stops at 1 however large the damage is, so the change comes first.
// Of designs that are equally far, such as silent ones, it takes the largest.
func nearest(designs []Design) *Design {
	ran := slices.DeleteFunc(slices.Clone(designs), func(d Design) bool { return !d.Ran() })
	if len(ran) == 0 {
		return nil
	}
	distance := func(d Design) []float64 {
		failed, change := 0.0, 0.0
		if d.Verdict == validate.Fail {
			failed = 1
		}
		if d.Change.Real {
			change = math.Abs(math.Log1p(float64(d.Change.Percent) / 100))
		}
		return []float64{failed, change, d.Error, -float64(d.BitsTotal)}
	}
	return new(slices.MinFunc(ran, func(a, b Design) int { return slices.Compare(distance(a), distance(b)) }))
}

// bySize returns the designs by rising memory, and in the grid's order where it
// is equal. Those without a size come first: judging them costs no simulation.
func (l *lab) bySize(ctx context.Context) ([]int, error) {
	order := make([]int, len(l.designs))
	bits := make([]int64, len(l.designs))
	for i := range order {
		var err error
		if bits[i], err = l.size(ctx, i); err != nil {
			return nil, err
		}
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(bits[i], bits[j]) })
	return order, nil
}

// size returns the bits that a design is expected to take, or 0 if it has no size.
func (l *lab) size(ctx context.Context, design int) (int64, error) {
	t, valid := l.trials[design]
	if !valid {
		return 0, nil
	}
	img, err := l.layOut(ctx, t.Chip)
	if errors.As(err, new(*hw.FitError)) {
		return 0, nil
	}
	if err != nil {
		return 0, fmt.Errorf("the design %s: %w", t.Name, err)
	}
	return img.Budget().Bits[hw.TotalBits], nil
}

// mostDrawn is the number of synapses, over all designs, that can be drawn in a
// few seconds.
const mostDrawn = 1e8

// layOut sizes a design's memories: exactly if that is cheap, and otherwise from
// the connection rules, which is the more accurate the larger the network is.
func (l *lab) layOut(ctx context.Context, chip *hw.Chip) (*hw.Image, error) {
	if float64(l.Network.ExpectedSynapses())*float64(len(l.trials)) > mostDrawn {
		return hw.Estimate(ctx, l.Network, chip)
	}
	inst, err := l.Network.Instance(l.Options.Seed)
	if err != nil {
		return nil, err
	}
	return hw.Plan(ctx, inst, chip, hw.Options{Threads: l.Options.Threads})
}
