package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/network"
)

// A sizeAdvice points at the largest kind of memory, and at a way to shrink it.
type sizeAdvice struct {
	Largest hw.Kind  `json:"largest"`
	Keys    []string `json:"keys"` // that set its size
	// Settings shrink the kind Shrinks, which is the largest that any setting was
	// found for. They save a share of all memory. Their effect on the activity is not known.
	Shrinks  hw.Kind  `json:"shrinks,omitempty"`
	Settings []string `json:"settings,omitempty"`
	Saving   float64  `json:"saving,omitempty"`
}

// An economy has the keys that size one kind of memory, and settings that may shrink it.
type economy struct{ keys, settings []string }

func economies(c *hw.Chip) map[hw.Kind]economy {
	set := func(key string, value int) string { return fmt.Sprint(key, "=", max(value, 1)) }
	words := func(words ...string) []string { return words }
	larger, entry := set("core.neurons", 4*c.Core.Neurons), cmp.Or(c.Weights.Entry.Bare, 32)/2
	fewerBits := words(set("weights.bits", c.Weights.Bits/2))
	if !c.Weights.Table.Tabled() {
		fewerBits = append(fewerBits, "weights.table=moment,weights.bits=2")
	}
	shortRing := set("ring.format", entry+6) + "," + set("weights.entry", entry)
	shortDelays := words("synapses.delay_bits=0", set("synapses.delay_bits", c.Synapses.DelayBits-1))
	all := map[hw.Kind]economy{
		hw.WeightBits:  {words("weights.bits"), fewerBits},
		hw.TargetBits:  {words("core.neurons"), words(set("core.neurons", c.Core.Neurons/2), set("core.neurons", c.Core.Neurons/4))},
		hw.DelayBits:   {words("synapses.delay_bits"), shortDelays},
		hw.HeaderBits:  {words("core.neurons", "synapses.layout"), words(larger, "synapses.layout=indexed")},
		hw.PaddingBits: {words("synapses.layout", "synapses.align"), words("synapses.layout=indexed", "synapses.align=1")},
		hw.TableBits:   {words("weights.scope", "weights.bits"), append(words("weights.scope=projection"), fewerBits...)},
		hw.NeuronBits:  {words("state.voltage", "state.current"), words("state.voltage=16,state.current=16")},
		hw.RingBits:    {words("ring.format", "synapses.delay_bits"), append(words(shortRing), shortDelays...)},
		hw.QueueBits:   {words("core.queue"), words(set("core.queue", c.Core.Queue/4), larger)},
		hw.RoutingBits: {words("core.neurons"), words(larger)},
	}
	if labels := c.Crossbar.LabelBits; c.Core.Kind == hw.CrossbarCore {
		all[hw.TargetBits] = economy{words("crossbar.label_bits"), words(set("crossbar.label_bits", labels-1))}
		all[hw.PaddingBits] = economy{words("crossbar.label_bits", "synapses.align"), words(set("crossbar.label_bits", labels+2), "synapses.align=1")}
	}
	return all
}

// advise sizes the economies of each kind of memory, from the largest down, until
// one saves enough to mention without losing a synapse or its fit.
func (f *sizeFlags) advise(ctx context.Context, a *app, d *design, bits hw.Bits) *sizeAdvice {
	const worthwhile = 0.01
	kinds := hw.Kinds()
	slices.SortStableFunc(kinds, func(a, b hw.Kind) int { return cmp.Compare(bits[b], bits[a]) })
	advice, base := &sizeAdvice{Largest: kinds[0], Keys: economies(d.chip)[kinds[0]].keys}, f.sketch(ctx, a, d.net, d.chip)
	for _, kind := range kinds {
		if base == nil || advice.Settings != nil || float64(bits[kind]) < worthwhile*float64(bits[hw.TotalBits]) {
			break
		}
		for _, settings := range economies(d.chip)[kind].settings {
			chip, err := d.chip.With(settings)
			if err != nil || *chip == *d.chip {
				continue
			}
			img := f.sketch(ctx, a, d.net, chip)
			if img == nil || len(img.Misfits) > len(base.Misfits) || img.Synapses < base.Synapses {
				continue
			}
			before, after := base.Budget().Bits, img.Budget().Bits
			saving := 1 - float64(after[hw.TotalBits])/float64(before[hw.TotalBits])
			if after[kind] < before[kind] && saving > max(advice.Saving, worthwhile) {
				advice.Shrinks, advice.Settings, advice.Saving = kind, chip.Differences(d.chip), saving
			}
		}
	}
	return advice
}

// sketch sizes a design in the quickest way, and returns nil if it cannot.
func (f *sizeFlags) sketch(ctx context.Context, a *app, net *network.Network, chip *hw.Chip) *hw.Image {
	img, err := hw.Estimate(ctx, net, chip)
	if err == nil || net.ExpectedSynapses() > mostStored {
		return img
	}
	if inst, err := net.Instance(f.seed); err == nil {
		img, _ = hw.Plan(ctx, inst, chip, hw.Options{Threads: a.threads}) // nil on an error
	}
	return img
}

func kindName(kind hw.Kind) string { return strings.ReplaceAll(string(kind), "_", " ") }

func (v *sizeAdvice) describe(bits hw.Bits) string {
	share := func(kind hw.Kind) string {
		return fmt.Sprintf("%s, with %s", kindName(kind), prose.Percent(float64(bits[kind])/float64(bits[hw.TotalBits])))
	}
	text := share(v.Largest) + ", sized by " + strings.Join(v.Keys, " and ") + "."
	switch {
	case v.Settings == nil:
		return text + " No usual change of a key saves much."
	case v.Shrinks != v.Largest:
		text += " What shrinks it grows other memory, or does not fit. More can be done for " + share(v.Shrinks) + ":"
	}
	return fmt.Sprintf(`%s --set %s saves about %s of the total; "spikefit compare" tells what that costs.`,
		text, strings.Join(v.Settings, ","), prose.Percent(v.Saving))
}

// sameDelays reports whether every synapse has one and the same delay.
func sameDelays(net *network.Network) bool {
	delays := map[int64]bool{}
	for _, p := range net.Projections {
		if p.Rule != network.Listed && p.Delay.Shape != network.Constant {
			return false
		} else if p.Rule != network.Listed {
			delays[net.Steps(p.Delay.Mean)] = true
		}
		for _, c := range p.List {
			if delays[net.Steps(c.Delay)] = true; len(delays) > 1 {
				return false
			}
		}
	}
	return len(delays) == 1
}
