package theory

// This file sums weights and in-degrees. Partial sums belong to a source or a
// core, never to a thread, so that the totals are the same for any number of those.

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
)

// A route is a pair of populations, by their indices.
type route struct{ from, to int }

// instanceBundles returns the bundles as drawn, and with the weights of each
// projection and sign replaced by their mean.
func instanceBundles(ctx context.Context, in *network.Instance, threads int) (original, oneValue map[route]*bundle, err error) {
	net := in.Network()
	type tally struct {
		firstSource, firstTarget uint32
		bySource                 [][2]powers
		degrees                  [][]uint32 // by worker, made on first use
	}
	tallies := make([]tally, len(net.Projections))
	for i, p := range net.Projections {
		tallies[i] = tally{in.First(p.From), in.First(p.To), make([][2]powers, net.Populations[p.From].Size), make([][]uint32, threads)}
	}
	err = in.Rows(ctx, threads, func(worker int, source uint32, row []network.Synapse) {
		for len(row) > 0 {
			projection := row[0].Projection
			t := &tallies[projection]
			if t.degrees[worker] == nil {
				t.degrees[worker] = make([]uint32, net.Populations[net.Projections[projection].To].Size)
			}
			var sums [2]powers
			for degrees := t.degrees[worker]; len(row) > 0 && row[0].Projection == projection; row = row[1:] {
				sums[signOf(row[0].Weight)].add(row[0].Weight)
				degrees[row[0].Target-t.firstTarget]++
			}
			t.bySource[source-t.firstSource] = sums
		}
	})
	if err != nil {
		return nil, nil, err
	}

	original, oneValue = map[route]*bundle{}, map[route]*bundle{}
	degrees := map[route][]uint32{}
	for i, p := range net.Projections {
		at := route{p.From, p.To}
		if original[at] == nil {
			original[at], oneValue[at], degrees[at] = new(bundle), new(bundle), make([]uint32, net.Populations[p.To].Size)
		}
		for sign := range 2 {
			var all powers
			for _, sums := range tallies[i].bySource {
				all.merge(sums[sign])
			}
			original[at].weights[sign].merge(all)
			oneValue[at].weights[sign].merge(all.averaged())
		}
		sum := degrees[at]
		for _, part := range tallies[i].degrees {
			for target, n := range part {
				sum[target] += n
			}
		}
	}
	for at, counts := range degrees {
		v := variance(counts)
		original[at].degreeVariance, oneValue[at].degreeVariance = v, v
	}
	return original, oneValue, nil
}

// imageBundles returns the bundles as the memories of an Image hold them.
func imageBundles(ctx context.Context, img *hw.Image, threads int) (map[route]*bundle, error) {
	cores := img.NeuronCores()
	parts := make([][]corePart, len(cores))
	var work errgroup.Group
	work.SetLimit(threads)
	for i := range cores {
		work.Go(func() (err error) {
			if err = ctx.Err(); err == nil {
				parts[i], err = coreParts(img, i)
			}
			return err
		})
	}
	if err := work.Wait(); err != nil {
		return nil, err
	}
	bundles, degrees := map[route]*bundle{}, map[route][]uint32{}
	for i, core := range cores {
		for from, part := range parts[i] {
			if part.degrees == nil {
				continue
			}
			at := route{from, core.Population}
			if bundles[at] == nil {
				bundles[at], degrees[at] = new(bundle), make([]uint32, img.Populations[at.to].Size)
			}
			for sign, sums := range part.weights {
				bundles[at].weights[sign].merge(sums)
			}
			copy(degrees[at][core.First:], part.degrees)
		}
	}
	for at, counts := range degrees {
		bundles[at].degreeVariance = variance(counts)
	}
	return bundles, nil
}

// A corePart is what one core holds of a bundle.
type corePart struct {
	weights [2]powers
	degrees []uint32 // nil if it has no rows for the source
}

// coreParts decodes a neuron core, and returns a part for each source population.
func coreParts(img *hw.Image, index int) ([]corePart, error) {
	rows, err := img.Rows(index)
	if err != nil {
		return nil, err
	}
	core, unit := &img.Cores[index], img.Chip.State.Picoamperes()
	parts := make([]corePart, len(img.Populations))
	excitatory, inhibitory := unit*img.RingUnit(core.Population, false), unit*img.RingUnit(core.Population, true)
	var row []hw.Synapse
	for group := range img.Groups() {
		if !rows.Takes(group) {
			continue
		}
		from := group % len(img.Populations)
		part := &parts[from]
		if part.degrees == nil {
			part.degrees = make([]uint32, core.Neurons)
		}
		for source := range img.Populations[from].Size {
			if row, err = rows.Row(row[:0], group, source); err != nil {
				return nil, err
			}
			for _, s := range row {
				if part.degrees[s.Target]++; s.Inhibitory {
					part.weights[1].add(-s.Weight * inhibitory)
				} else {
					part.weights[0].add(s.Weight * excitatory)
				}
			}
		}
	}
	return parts, nil
}

func variance(counts []uint32) float64 {
	var sum, squares float64
	for _, c := range counts {
		sum += float64(c)
	}
	n := float64(len(counts))
	for _, c := range counts {
		squares += (float64(c) - sum/n) * (float64(c) - sum/n)
	}
	return squares / n
}
