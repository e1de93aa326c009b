package hw

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/hw/internal/neurons"
	"github.com/spikefit/spikefit/hw/internal/route"
	"github.com/spikefit/spikefit/hw/internal/weights"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
)

// Check reports the first way in which an Image contradicts itself. It looks at
// shapes only: a word that points astray is reported when it is decoded.
func (img *Image) Check() error {
	if img.Chip == nil || len(img.Populations) == 0 || !(img.Step > 0) {
		return errors.New("the image lacks its chip, populations or time step")
	}
	if err := img.Chip.Validate(); err != nil {
		return fmt.Errorf("chip: %w", err)
	}
	for _, check := range []func() error{img.checkPopulations, img.checkDatapath, img.checkCores, img.checkRouters} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (img *Image) checkPopulations() error {
	first := 0
	for _, p := range img.Populations {
		fraction := max(p.WeightFraction[0], -p.WeightFraction[0], p.WeightFraction[1], -p.WeightFraction[1])
		if p.First != first || p.Size < 1 || p.Size > math.MaxInt32-first || fraction > 1100 ||
			!p.Source && len(p.Origin) != 1 && len(p.Origin) != p.Size {
			return fmt.Errorf("population %q: its first neuron, size, origin or weight fraction is wrong", p.Name)
		}
		misshapen := func(column []float64) bool { return len(column) != 1 && len(column) != p.Size }
		if p.Model < 0 || p.Model > len(img.Models) || p.NeuronCycles < 0 || p.NeuronCycles > maxCost || slices.ContainsFunc(p.Parameters, misshapen) {
			return fmt.Errorf("population %q: its model, cycles or parameters are wrong", p.Name)
		}
		first += p.Size
	}
	return nil
}

func (img *Image) checkDatapath() error {
	path, want := img.Datapath, weights.Datapath(img.Chip.Weights)
	switch {
	case path.Coding != want.Coding || path.Entries != want.Entries || path.Entry != want.Entry:
		return errors.New("datapath: the coding of weights is not the chip's")
	case path.DelayBits < 1 || path.DelayBits > 16 || path.Stages < 1 || path.Stages > 1+img.Chip.Synapses.DelayStages:
		return errors.New("datapath: delay_bits or stages is out of range")
	case path.IndexBits < 1 || path.GroupBits < 1 || path.IndexBits > 31 || path.GroupBits > 31 || img.Neurons() > math.MaxInt32/path.Stages:
		return errors.New("datapath: a spike's key is too wide")
	case img.Chip.CycleBudget(img.Step) < 1:
		return errors.New("chip: a step has no cycle")
	}
	return nil
}

func (img *Image) checkCores() error {
	next := 0 // the first neuron that no core holds yet
	skipSources := func() {
		for next < img.Neurons() && img.Populations[img.PopulationOf(next)].Source {
			next += img.Populations[img.PopulationOf(next)].Size
		}
	}
	neuronCores, reader := len(img.NeuronCores()), neurons.NewReader(img.view())
	for i := range img.Cores {
		core := &img.Cores[i]
		if err := img.checkCore(i, reader); err != nil {
			return fmt.Errorf("core %d: %w", i, err)
		}
		if core.Role != NeuronRole {
			continue
		}
		if skipSources(); i >= neuronCores || img.Populations[core.Population].First+core.First != next {
			return fmt.Errorf("core %d: the neuron cores must come first, and cover the neurons in order", i)
		}
		next += core.Neurons
	}
	if skipSources(); next != img.Neurons() {
		return fmt.Errorf("no core holds neuron %d", next)
	}
	return nil
}

func (img *Image) checkCore(i int, reader *neurons.Reader) error {
	core := &img.Cores[i]
	if core.Population < 0 || core.Population >= len(img.Populations) || core.Neurons < 1 || core.Neurons > img.Chip.Core.Neurons ||
		core.First < 0 || core.First > img.Populations[core.Population].Size-core.Neurons {
		return errors.New("its neurons lie outside the populations")
	}
	if core.Chip < 0 || core.Chip >= img.Chips || img.Chips > len(img.Cores) || core.Slot < 0 {
		return errors.New("its chip or slot is out of range")
	}
	for _, m := range core.Memories {
		if err := checkMemory(m); err != nil {
			return err
		}
	}
	switch core.Role {
	case NeuronRole:
		_, synapsesErr := img.open(i)
		_, driveErr := driveWordOf(core)
		return cmp.Or(reader.Check(core), synapsesErr, driveErr)
	case DelayRole:
		m := core.Memory(mem.Stages)
		if m == nil || m.Depth != core.Neurons {
			return errors.New("the stages memory is missing or misshapen")
		}
		_, err := field.Find(m, field.Resend)
		return err
	case SynapseRole, PoissonRole:
	default:
		return fmt.Errorf("%q is not a role", core.Role)
	}
	return nil
}

func checkMemory(m *Memory) error {
	if m == nil || m.Width < 1 || m.Width > 1<<16 || m.Depth < 1 || m.Depth > 1<<40 {
		return errors.New("a memory's width or depth is out of range")
	}
	for _, f := range m.Fields {
		if f.Width < 1 || f.Width > 64 || f.Offset < 0 || f.Offset > m.Width-f.Width || f.Format != nil && f.Format.Width() != f.Width {
			return fmt.Errorf("%s: the field %s does not fit its word or its format", m.Name, f.Name)
		}
	}
	return nil
}

func (img *Image) checkRouters() error {
	if img.Chip.Fabric.Kind != TorusFabric {
		return nil
	}
	t := img.Torus
	if t.Width < 1 || t.Height < 1 || max(t.Width, t.Height) > len(img.Routers) || t.Nodes() != len(img.Routers) || t.Nodes() < img.Chips {
		return errors.New("the torus does not match its routers and chips")
	}
	for _, m := range img.Routers {
		if err := checkMemory(m); err != nil {
			return err
		}
		if err := route.Check(m, img.Chip.Chips.Cores); err != nil {
			return err
		}
	}
	return nil
}
